-- However a rule about rows is worded, each offending row is a cause, and costs its distance from the limit.
CREATE TABLE crate (id INT PRIMARY KEY, kg INT);
INSERT INTO crate VALUES (1, 3), (2, 8), (3, 9);

CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, kg, CHOOSE(NOT NULL BETWEEN 1 TO 1 AS copies) FROM crate
  CREATE VIEW heavy AS SELECT id AS crate, kg FROM v WHERE kg * copies > 5
  CREATE VIEW labelled AS SELECT id, kg * copies > 5 AS is_heavy FROM v
  CHECK by_max ((SELECT MAX(kg * copies) FROM v) <= 5)
  CHECK by_count ((SELECT COUNT(*) FROM v WHERE kg * copies > 5) = 0)
  CHECK by_view (NOT EXISTS (SELECT crate FROM heavy))
  CHECK by_flag (NOT EXISTS (SELECT id FROM labelled WHERE is_heavy))
  CHECK by_all (5 >= ALL (SELECT kg * copies FROM v))
  CHECK merged (NOT EXISTS (SELECT DISTINCT copies FROM v WHERE kg * copies > 5))
);
--! only status, violations
SOLVE s WITH (accept_violations = TRUE);
--> status | violations
--> infeasible | 42
--> warning: check by_max can never hold: whatever is chosen, it is missed by at least 7
SHOW VIOLATIONS FOR s;
--> element | cost | cause
--> by_max | 3 | {"id": 2, "kg": 8, "copies": 1}
--> by_max | 4 | {"id": 3, "kg": 9, "copies": 1}
--> by_count | 3 | {"id": 2, "kg": 8, "copies": 1}
--> by_count | 4 | {"id": 3, "kg": 9, "copies": 1}
--> by_view | 3 | {"crate": 2}
--> by_view | 4 | {"crate": 3}
--> by_flag | 3 | {"id": 2}
--> by_flag | 4 | {"id": 3}
--> by_all | 3 | {"value": 8}
--> by_all | 4 | {"value": 9}
--> merged | 7 | {"copies": 1}
