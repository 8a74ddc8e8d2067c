-- However a rule about rows is worded, each offending row is a cause, and costs its distance from the limit.
CREATE TABLE crate (id INT PRIMARY KEY, kg INT);
INSERT INTO crate VALUES (1, 3), (2, 8), (3, 9);

CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, kg, CHOOSE(NOT NULL BETWEEN 1 TO 1 AS copies) FROM crate
  CREATE VIEW heavy AS SELECT id AS crate, kg FROM v WHERE kg * copies > 5
  CREATE VIEW labelled AS SELECT id, kg * copies > 5 AS is_heavy FROM v
  CHECK by_max ((SELECT MAX(kg * copies) FROM v) <= 5)
  CHECK by_count ((SELECT COUNT(*) FROM v WHERE kg * copies > 5) = 0)
  CHECK by_view (NOT EXISTS (SELECT * FROM heavy))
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
--> by_view | 3 | {"crate": 2, "kg": 8}
--> by_view | 4 | {"crate": 3, "kg": 9}
--> by_flag | 3 | {"id": 2}
--> by_flag | 4 | {"id": 3}
--> by_all | 3 | {"value": 8}
--> by_all | 4 | {"value": 9}
--> merged | 7 | {"copies": 1}

-- Joined rows that tie in a window's order fall as the SQL engine lets them, so the rule moves to it once they do.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 3 AS turn) FROM crate
  CREATE VIEW queue AS SELECT c.kg, ROW_NUMBER() OVER (ORDER BY v.turn) AS place FROM v JOIN crate c ON c.id = v.id
  MINIMIZE waiting (SELECT SUM(kg * place) FROM queue)
);
--! only status, objective
SOLVE s;
--> status | objective
--> optimal | 34

-- A window that would compare millions of pairs is left to SQL.
CREATE TABLE many (id INT PRIMARY KEY);
INSERT INTO many
  WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 39) SELECT 40 * a.i + b.i AS id FROM n a, n b;
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 9999 AS turn) FROM many
  MINIMIZE by_data (SELECT SUM(gap) FROM (SELECT ABS(turn - LAG(turn) OVER (ORDER BY id)) AS gap FROM v) w)
  MINIMIZE by_choice (SELECT SUM(gap) FROM (SELECT ABS(id - LAG(id) OVER (ORDER BY turn)) AS gap FROM v) w)
);
--! only element, evaluator
EXPLAIN SOLVE s;
--> element | evaluator
--> v | compiled
--> by_data | compiled
--> by_choice | recompute

-- Dates are apart by days.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(NOT NULL SELECT DATE('2030-03-01') AS sent) FROM crate
  CHECK punctual (NOT EXISTS (SELECT id FROM v WHERE sent > DATE('2030-02-26') + INTERVAL id DAY))
);
--! only status, violations
SOLVE s WITH (accept_violations = TRUE);
--> status | violations
--> infeasible | 3
--> warning: check punctual can never hold: whatever is chosen, it is missed by at least 3
