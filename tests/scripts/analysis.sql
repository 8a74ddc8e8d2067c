-- What is found out about checks before the search.
CREATE TABLE person (id INT PRIMARY KEY, kg DECIMAL(4, 1) NOT NULL);
INSERT INTO person WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 40) SELECT i, 60.5 + i FROM n;
CREATE TABLE workshop (id INT PRIMARY KEY, seats INT NOT NULL);
INSERT INTO workshop VALUES (1, 7), (2, 7), (3, 7), (4, 9), (5, 6), (6, 3), (7, 3), (8, 2);

-- Too few seats in all.
CREATE SPECIFICATION s (
  CREATE VIEW pick AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 5 AS w) FROM person
  CHECK small (NOT EXISTS (SELECT w FROM pick GROUP BY w HAVING COUNT(*) > 7))
);
--! only status, conflict, stopped_by
SOLVE s WITH (engine = 'local');
--> status | conflict | stopped_by
--> infeasible | small | proof
--> warning: check small can never hold: the groups together need at least 40, but can have at most 5 * 7 = 35

-- Too few in the workshops that may be used. The check apart has no share in that.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW pick AS SELECT id, CHOOSE(NOT NULL SELECT id AS w FROM workshop) FROM person
  CHECK apart ((SELECT COUNT(DISTINCT w) FROM pick WHERE id <= 2) = 2)
  CHECK small (NOT EXISTS (SELECT w FROM pick GROUP BY w HAVING COUNT(*) > 7))
  CHECK few ((SELECT COUNT(DISTINCT w) FROM pick) <= 5)
);
--! only status, conflict
SOLVE s WITH (engine = 'local');
--> status | conflict
--> infeasible | small, few
--> warning: checks small, few cannot hold together: the groups together need at least 40, but can have at most 5 * 7 = 35

-- Capacities from a table, followed live.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW pick AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 8 AS w) FROM person
  CHECK seated (NOT EXISTS (SELECT k.id FROM workshop k WHERE (SELECT COUNT(*) FROM pick WHERE w = k.id) > k.seats))
  CHECK few ((SELECT COUNT(DISTINCT w) FROM pick) <= 5)
);
--! only status, conflict
SOLVE s WITH (engine = 'local');
--> status | conflict
--> infeasible | seated, few
--> warning: checks seated, few cannot hold together: the groups together need at least 40, but can have at most 6 + 3 * 7 + 9 = 36
START SPECIFICATION s WITH (engine = 'local');
--! only status, conflict
AWAIT SPECIFICATION s;
--> status | conflict
--> infeasible | seated, few
--> warning: checks seated, few cannot hold together: the groups together need at least 40, but can have at most 6 + 3 * 7 + 9 = 36
UPDATE workshop SET seats = 20 WHERE id = 8;
--! only status, conflict
AWAIT SPECIFICATION s;
--> status | conflict
--> feasible | NULL
STOP SPECIFICATION s;

-- Weights.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW pick AS SELECT id, kg, CHOOSE(NOT NULL BETWEEN 1 TO 8 AS w) FROM person
  CHECK light (NOT EXISTS (SELECT w FROM pick GROUP BY w HAVING SUM(kg) > 600))
  CHECK few ((SELECT COUNT(DISTINCT w) FROM pick) <= 5)
);
--! only status, conflict
SOLVE s WITH (engine = 'local');
--> status | conflict
--> infeasible | light, few
--> warning: checks light, few cannot hold together: the groups together need at least 3240, but can have at most 5 * 600 = 3000

-- Lower limits, on every workshop and on those in use.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW pick AS SELECT id, CHOOSE(NOT NULL SELECT id AS w FROM workshop) FROM person
  CHECK lively (NOT EXISTS (SELECT k.id FROM workshop k WHERE (SELECT COUNT(*) FROM pick WHERE w = k.id) < 6))
);
--! only status, conflict
SOLVE s WITH (engine = 'local');
--> status | conflict
--> infeasible | lively
--> warning: check lively can never hold: the groups together need at least 8 * 6 = 48, but can have at most 40
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW pick AS SELECT id, CHOOSE(NOT NULL SELECT id AS w FROM workshop) FROM person
  CHECK lively (NOT EXISTS (SELECT w FROM pick GROUP BY w HAVING COUNT(*) < 9))
  CHECK varied ((SELECT COUNT(DISTINCT w) FROM pick) >= 5)
);
--! only status, conflict
SOLVE s WITH (engine = 'local');
--> status | conflict
--> infeasible | lively, varied
--> warning: checks lively, varied cannot hold together: the groups together need at least 5 * 9 = 45, but can have at most 40

-- The same count with a row for each pair, and with the limit on the largest group.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW pick AS SELECT p.id, k.id AS w, CHOOSE(BOOLEAN AS goes) FROM person p, workshop k
  CHECK once (NOT EXISTS (SELECT id FROM pick GROUP BY id HAVING SUM(goes) <> 1))
  CHECK small (NOT EXISTS (SELECT w FROM pick GROUP BY w HAVING SUM(goes) > 4))
);
--! only status, conflict
SOLVE s WITH (engine = 'local');
--> status | conflict
--> infeasible | once, small
--> warning: checks once, small cannot hold together: the groups together need at least 40 * 1 = 40, but can have at most 8 * 4 = 32
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW pick AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 5 AS w) FROM person
  CHECK small ((SELECT MAX(n) FROM (SELECT COUNT(*) AS n FROM pick GROUP BY w) g) <= 7)
);
--! only status, conflict
SOLVE s WITH (engine = 'local');
--> status | conflict
--> infeasible | small
--> warning: check small can never hold: the groups together need at least 40, but can have at most 5 * 7 = 35

-- Bounds remove options: from each row of the views, 90, 96 and 2.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW a AS SELECT id, CHOOSE(NOT NULL BETWEEN 0 TO 100 AS x) FROM person WHERE id <= 3
  CREATE VIEW b AS SELECT id, CHOOSE(BETWEEN 0 TO 100 AS x) FROM person WHERE id <= 3
  CREATE VIEW c AS SELECT id, CHOOSE(NOT NULL BETWEEN 0 TO 100 AS x) FROM person WHERE id <= 3
  CHECK budget ((SELECT SUM(x) FROM a) <= 10)
  CHECK low ((SELECT MAX(x) FROM b) <= 4)
  CHECK rising (NOT EXISTS (SELECT 1 FROM c p JOIN c q ON q.id = p.id + 1 WHERE p.x >= q.x))
);
--! only element, detail
EXPLAIN SOLVE s;
--> element | detail
--> a | 3 rows; x: 101 options, of which checks rule out 270 in all
--> b | 3 rows; x: 102 options with NULL, of which checks rule out 288 in all
--> c | 3 rows; x: 101 options, of which checks rule out 6 in all
--> budget | ...; 1 possible cause; its bounds rule out options before the search
--> low | ...; 3 possible causes; 3 of them removed from the options before the search
--> rising | ...; 2 possible causes; its bounds rule out options before the search

-- A check that the options ensure is left out. One that holds only for want of rows brings no warning.
CREATE TABLE banned (x INT);
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW a AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 5 AS x) FROM person WHERE id <= 3
  CHECK modest (NOT EXISTS (SELECT id FROM a WHERE x > 9))
  CHECK legal (NOT EXISTS (SELECT id FROM a JOIN banned b ON b.x = a.x))
);
--! only status
SOLVE s;
--> status
--> feasible
--> warning: check modest can never fail, and was left out of the search: ...
--! only element, detail
EXPLAIN SOLVE s;
--> element | detail
--> a | 3 rows; x: 5 options
--> modest | can never fail, and is left out of the search: ...
--> legal | ...; always holds

-- A check that can never hold, on an evaluator that proves nothing.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW a AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 5 AS x) FROM person
  CHECK ample ((SELECT SUM(x) FROM a) > 200)
);
--! only status, conflict
SOLVE s WITH (engine = 'local', evaluator = 'recompute', time_limit = 3);
--> status | conflict
--> infeasible | ample
--> warning: check ample can never hold: ...

-- A verdict does not outlive the options that it rests on.
CREATE TABLE size (x INT NOT NULL);
INSERT INTO size VALUES (1), (2);
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW a AS SELECT CHOOSE(NOT NULL SELECT x FROM size)
  CHECK modest (NOT EXISTS (SELECT x FROM a WHERE x > 9))
  MAXIMIZE (SELECT SUM(x) FROM a)
);
START SPECIFICATION s;
--! only objective
AWAIT SPECIFICATION s;
--> objective
--> 2
--> warning: check modest can never fail, and was left out of the search: ...
INSERT INTO size VALUES (8), (20);
--! only objective
AWAIT SPECIFICATION s;
--> objective
--> 8
STOP SPECIFICATION s;
