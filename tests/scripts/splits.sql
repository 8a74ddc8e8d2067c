-- A broken rule table names the columns that clash, however the rule is worded.
--! omit bound, violations, stopped_by, moves, seconds
CREATE TABLE offer (size CHAR(1) COLLATE utf8mb4_0900_ai_ci, motor INT, colour INT, roof INT, sold BOOLEAN);
INSERT INTO offer VALUES ('S', 1, 1, 0, TRUE), ('S', 1, 2, 0, TRUE), ('L', 2, 1, 1, TRUE), ('l', 2, 2, 0, TRUE),
  ('S', 2, 2, 0, FALSE), ('L', NULL, 1, 0, TRUE);
CREATE TABLE wish (id INT PRIMARY KEY, size CHAR(1) COLLATE utf8mb4_0900_ai_ci, motor INT, colour INT, roof INT);
INSERT INTO wish VALUES (1, 's', 2, 2, 0), (2, 'L', 2, 2, 1), (3, 'l', 2, 1, 0), (4, 'L', NULL, 1, 0), (5, 's', 1, 1, 0);
CREATE SPECIFICATION shop (
  CREATE VIEW car AS SELECT id, size, motor, colour, CHOOSE(NOT NULL SELECT w.roof) FROM wish w
  CHECK each_row (NOT EXISTS (SELECT id FROM car c WHERE NOT EXISTS (
    SELECT 1 FROM offer o WHERE o.sold AND o.size = c.size AND c.motor = o.motor AND o.colour = c.colour AND o.roof = c.roof)))
  CHECK row_in (NOT EXISTS (SELECT id AS clash FROM car WHERE id < 3 AND (size, motor, colour, roof) NOT IN (
    SELECT size, motor, colour, roof FROM offer WHERE sold)))
  CHECK joined (EXISTS (SELECT 1 FROM car JOIN offer o ON o.size = car.size AND o.motor = car.motor
    WHERE car.id = 2 AND o.colour = car.colour AND o.roof = car.roof))
  CHECK one_row (EXISTS (SELECT 1 FROM car WHERE id = 2 AND (motor, colour, roof) IN (SELECT motor, colour, roof FROM offer)))
  -- Any of several rows could meet it, so no one clash is to blame.
  CHECK some_row (EXISTS (SELECT 1 FROM car, offer o WHERE id IN (2, 4) AND o.motor = car.motor AND o.colour = car.colour AND o.roof = car.roof))
);
--! only violations
SOLVE shop WITH (accept_violations = TRUE);
--> violations
--> 9
--> warning: check each_row can never hold: whatever is chosen, it is missed by at least 4
SHOW VIOLATIONS FOR shop;
--> element | cost | cause
--> each_row | 1 | {"id": 1, "clash": {"size": "s", "motor": 2}}
--> each_row | 1 | {"id": 2, "clash": {"colour": 2, "roof": 1}}
--> each_row | 1 | {"id": 3, "clash": {"motor": 2, "colour": 1, "roof": 0}}
--> each_row | 1 | {"id": 4, "clash": {"motor": null}}
--> row_in | 1 | {"clash": 1, "clash_2": {"size": "s", "motor": 2}}
--> row_in | 1 | {"clash": 2, "clash_2": {"colour": 2, "roof": 1}}
--> joined | 1 | {"clash": {"colour": 2, "roof": 1}}
--> one_row | 1 | {"clash": {"colour": 2, "roof": 1}}
--> some_row | 1 | {}

-- A row of twelve columns with forty values each is too wide for one look-up, so the table is split.
CREATE TABLE n (v INT PRIMARY KEY);
INSERT INTO n WITH RECURSIVE s (v) AS (SELECT 0 UNION ALL SELECT v + 1 FROM s WHERE v < 39) SELECT v FROM s;
CREATE VIEW kit AS SELECT x.v AS a, (x.v + 1) % 40 AS b, (x.v + 2) % 40 AS c, (x.v + 3) % 40 AS d, (x.v + 4) % 40 AS e, (x.v + 5) % 40 AS f,
  y.v AS g, (y.v + 1) % 40 AS h, (y.v + 2) % 40 AS i, (y.v + 3) % 40 AS j, (y.v + 4) % 40 AS k, (y.v + 5) % 40 AS l
  FROM n x, n y WHERE (x.v + y.v) % 8 = 0;
CREATE TABLE kits AS SELECT * FROM kit;
CREATE SPECIFICATION wide (
  CREATE VIEW pick AS SELECT
    CHOOSE(NOT NULL SELECT v AS a FROM n), CHOOSE(NOT NULL SELECT v AS b FROM n), CHOOSE(NOT NULL SELECT v AS c FROM n),
    CHOOSE(NOT NULL SELECT v AS d FROM n), CHOOSE(NOT NULL SELECT v AS e FROM n), CHOOSE(NOT NULL SELECT v AS f FROM n),
    CHOOSE(NOT NULL SELECT v AS g FROM n), CHOOSE(NOT NULL SELECT v AS h FROM n), CHOOSE(NOT NULL SELECT v AS i FROM n),
    CHOOSE(NOT NULL SELECT v AS j FROM n), CHOOSE(NOT NULL SELECT v AS k FROM n), CHOOSE(NOT NULL SELECT v AS l FROM n)
  CHECK listed (EXISTS (SELECT 1 FROM pick p, kits t WHERE t.a = p.a AND t.b = p.b AND t.c = p.c AND t.d = p.d AND t.e = p.e AND t.f = p.f
    AND t.g = p.g AND t.h = p.h AND t.i = p.i AND t.j = p.j AND t.k = p.k AND t.l = p.l))
  MAXIMIZE total (SELECT a + l FROM pick)
);
EXPLAIN SOLVE wide;
--> element | kind | evaluator | detail
--> pick | choose view | compiled | 1 row; a: 40 options; b: 40 options; c: 40 options; d: 40 options; e: 40 options; f: 40 options; g: 40 options; h: 40 options; i: 40 options; j: 40 options; k: 40 options; l: 40 options
--> listed | check | compiled | 12 nodes; 1 possible cause; a table of 200 rows is split into (a, b) with 40, (a, c) with 40, (a, d) with 40, (a, e) with 40, (a, f) with 40, (a, g) with 200, (g, h) with 40, (g, i) with 40, (g, j) with 40, (g, k) with 40, (g, l) with 40
--> total | maximize | compiled | 1 node
SOLVE wide;
--> status | objective | conflict
--> optimal | 77 | NULL
SELECT MAX(a + l) AS best FROM kits;
--> best
--> 77
