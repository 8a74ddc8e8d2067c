-- Every form of CHOOSE. Each problem has one best answer.
--! omit bound, violations, conflict, stopped_by, moves, seconds
CREATE TABLE guest (id INT PRIMARY KEY, party INT NOT NULL);
INSERT INTO guest VALUES (1, 2), (2, 5), (3, 3);
CREATE TABLE cabin (name VARCHAR(10) PRIMARY KEY, beds INT NOT NULL, price DECIMAL(5, 2) NOT NULL);
INSERT INTO cabin VALUES ('alder', 2, 10.50), ('birch', 4, 20.25), ('cedar', 6, 30.00);

-- Each column of a query joins the view, and the options may depend on the row.
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT g.id, CHOOSE(NOT NULL SELECT name AS cabin, price FROM cabin c WHERE c.beds >= g.party), g.party FROM guest g
  MINIMIZE (SELECT SUM(price) FROM v)
);
SOLVE s;
--> status | objective
--> optimal | 60.75
SELECT * FROM v ORDER BY id;
--> id | cabin | price | party
--> 1 | alder | 10.50 | 2
--> 2 | cedar | 30.00 | 5
--> 3 | birch | 20.25 | 3

-- Without NOT NULL a row may stay NULL, in all columns of its CHOOSE.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, party, CHOOSE(SELECT name, price FROM cabin WHERE beds >= party) FROM guest
  MAXIMIZE (SELECT SUM(6 * party - price) FROM v WHERE id <> 2)
  MINIMIZE (SELECT COUNT(name) FROM v)
);
SOLVE s;
--> status | objective
--> optimal | 0.50
SELECT id, name, price FROM v ORDER BY id;
--> id | name | price
--> 1 | alder | 10.50
--> 2 | NULL | NULL
--> 3 | NULL | NULL

-- A CHOOSE that is NULL in every row brings a warning.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(SELECT price FROM cabin) FROM guest
  MINIMIZE (SELECT SUM(price) FROM v)
);
--! only status
SOLVE s;
--> status
--> optimal
--> warning: ...NOT NULL...

-- NOT NULL after the parenthesis, and a name after it.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(SELECT price FROM cabin) NOT NULL AS paid FROM guest
  MINIMIZE (SELECT SUM(paid) FROM v)
);
SOLVE s;
--> status | objective
--> optimal | 31.50

-- DISTINCT implies NOT NULL, and COUNT(*) is the number of rows of the view.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, party, CHOOSE(DISTINCT BETWEEN 1 TO COUNT(*) AS turn) FROM guest
  MINIMIZE (SELECT SUM(party * turn) FROM v)
);
SOLVE s;
--> status | objective
--> optimal | 17
SELECT id, turn FROM v ORDER BY id;
--> id | turn
--> 1 | 3
--> 2 | 1
--> 3 | 2

-- Options are a set: a repeated one does not give DISTINCT more room.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(DISTINCT SELECT beds > 2 AS big FROM cabin) FROM guest
);
SOLVE s;
--> status | objective
--> infeasible | NULL
--> warning: in view v, the rows cannot all have a different big: there are too few options

-- DISTINCT NULL: any number of rows may stay NULL.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, party, CHOOSE(DISTINCT NULL SELECT name FROM cabin WHERE beds = 6) FROM guest
  MAXIMIZE (SELECT SUM(party) FROM v WHERE name IS NOT NULL)
);
SOLVE s;
--> status | objective
--> optimal | 5
SELECT id, name FROM v ORDER BY id;
--> id | name
--> 1 | NULL
--> 2 | cedar
--> 3 | NULL

-- AND for TO, an end that depends on the row, and a decimal step that does not reach the end.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(NOT NULL BETWEEN 0 AND g.party STEP 0.75) AS litres FROM guest g
  MAXIMIZE (SELECT SUM(litres) FROM v)
);
SOLVE s;
--> status | objective
--> optimal | 9.00
SELECT * FROM v ORDER BY id;
--> id | litres
--> 1 | 1.50
--> 2 | 4.50
--> 3 | 3.00

-- Several CHOOSE items and no FROM. BOOLEAN implies NOT NULL unless NULL is given.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT CHOOSE(NOT NULL BETWEEN -9 TO 9 STEP 2 AS x), CHOOSE(BOOLEAN AS b), CHOOSE(NULL BOOLEAN) AS n
  MINIMIZE (SELECT ABS(x + 3) + (b IS NOT NULL) + COALESCE(b, 0) + (n IS NOT NULL) FROM v)
);
SOLVE s;
--> status | objective
--> optimal | 1
--> warning: ...NOT NULL...
SELECT * FROM v;
--> x | b | n
--> -3 | 0 | NULL

-- An interval is never listed out.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT CHOOSE(NOT NULL BETWEEN 0 TO 1000000000000 AS x)
  CHECK ((SELECT x FROM v) = 777000000123)
);
SOLVE s WITH (move_limit = 1000000, threads = 1, time_limit = 600);
--> status | objective
--> feasible | NULL
SELECT * FROM v;
--> x
--> 777000000123

-- Duplicate rows choose separately, and SELECT DISTINCT acts before choosing.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT party > 2 AS big, CHOOSE(NOT NULL BETWEEN 1 TO 3 AS n) FROM guest
  CREATE VIEW w AS SELECT DISTINCT party > 2 AS big, CHOOSE(NOT NULL BETWEEN 1 TO 3 AS n) FROM guest
  MAXIMIZE ((SELECT COUNT(DISTINCT n) FROM v) + (SELECT COUNT(DISTINCT n) FROM w))
);
SOLVE s;
--> status | objective
--> optimal | 5
SELECT (SELECT COUNT(*) FROM v) AS v, (SELECT COUNT(*) FROM w) AS w;
--> v | w
--> 3 | 2

-- No rows, and no options.
CREATE OR REPLACE SPECIFICATION s (CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS b) FROM guest WHERE id > 9);
SOLVE s;
--> status | objective
--> feasible | NULL
SELECT * FROM v;
--> id | b
CREATE OR REPLACE SPECIFICATION s (CREATE VIEW v AS SELECT id, CHOOSE(NOT NULL BETWEEN 3 TO party AS n) FROM guest);
SOLVE s;
--> status | objective
--> infeasible | NULL
--> warning: in view v, the row {"id": 1} has no option for n, and may not stay NULL

-- The new keywords are names elsewhere, and even here.
CREATE TABLE specification (solve INT, choose INT, minimize INT, step INT, weight INT, priority INT, score INT, violations INT);
INSERT INTO specification VALUES (1, 2, 3, 4, 5, 6, 7, 8);
create or replace specification s (
  maximize "the most" (select weight * x from `my view`) weight 2;
  create view "my view" as select weight, minimize, choose(not null between choose to priority step step as x) from specification;
);
solve S;
--> status | objective
--> optimal | 60
SELECT * FROM `my view`;
--> weight | minimize | x
--> 5 | 3 | 6
