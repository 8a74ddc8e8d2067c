-- What checks and objectives mean.
--! omit bound, violations, conflict, stopped_by, moves, seconds
CREATE TABLE crate (id INT PRIMARY KEY, kg INT NOT NULL, worth DECIMAL(5, 2) NOT NULL);
INSERT INTO crate VALUES (1, 3, 4.10), (2, 4, 5.20), (3, 5, 6.05);

-- Terms of one priority add up, each times its weight, and the opposite sense is subtracted.
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate
  MAXIMIZE income (SELECT SUM(worth) FROM v WHERE take)
  MINIMIZE (SELECT SUM(kg) FROM v WHERE take) WEIGHT 1.25
  CHECK (TRUE)
);
SOLVE s;
--> status | objective
--> optimal | 0.55
--> warning: check check_1 can never fail...
SHOW SCORE FOR s;
--> element | kind | value
--> income | maximize | 9.30
--> objective_2 | minimize | 7
--> check_1 | check | 0

-- A higher priority always wins, and gives the objective.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate
  MAXIMIZE (SELECT SUM(worth) FROM v WHERE take) WEIGHT 1000000 PRIORITY -1
  MINIMIZE (SELECT ABS(SUM(take) - 1) FROM v) PRIORITY 2
);
SOLVE s;
--> status | objective
--> optimal | 0
SELECT id FROM v WHERE take;
--> id
--> 3

-- A check holds unless it is FALSE, and an objective that is NULL is 0.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, kg, CHOOSE(BOOLEAN AS take) FROM crate
  CHECK ((SELECT MAX(kg) FROM v WHERE take) > 100)
  MINIMIZE (SELECT MIN(kg) FROM v WHERE take)
);
SOLVE s;
--> status | objective
--> optimal | 0
SELECT SUM(take) AS taken FROM v;
--> taken
--> 0

-- But a SUM of no rows is 0, so taking nothing does not slip through.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, kg, CHOOSE(BOOLEAN AS take) FROM crate
  CHECK ((SELECT SUM(kg) FROM v WHERE take) >= 1)
  MINIMIZE (SELECT SUM(kg) FROM v WHERE take)
);
SOLVE s;
--> status | objective
--> optimal | 3

-- ALL and ANY.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, kg, CHOOSE(BOOLEAN AS take) FROM crate
  CHECK (5 > ALL (SELECT kg FROM v WHERE take))
  CHECK (3 = ANY (SELECT kg FROM v WHERE NOT take))
  MAXIMIZE (SELECT SUM(kg) FROM v WHERE take)
);
SOLVE s;
--> status | objective
--> optimal | 4

-- Integers and decimals are exact, beyond what a double holds.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS take) FROM crate
  CHECK ((SELECT SUM(0.1 * id) FROM v WHERE take) = 0.3)
  MAXIMIZE (SELECT 9007199254740991 + SUM(take) FROM v)
);
SOLVE s;
--> status | objective
--> optimal | 9007199254740993

-- Arithmetic that could overflow is refused, not wrapped.
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS take) FROM crate
  MAXIMIZE (SELECT SUM(9000000000000000000) FROM v WHERE take)
);
SOLVE s;
--> error: specification s, objective objective_1, ... numbers may grow past ...

-- A variable is read at each solve.
SET @most = 3;
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, kg, CHOOSE(BOOLEAN AS take) FROM crate WHERE NOW() > '2001-01-01'
  CHECK ((SELECT SUM(kg) FROM v WHERE take) <= @most)
  MAXIMIZE (SELECT SUM(kg) FROM v WHERE take)
);
SOLVE s;
--> status | objective
--> optimal | 3
SET @most = 10;
SOLVE s;
--> status | objective
--> optimal | 9

-- Helper views come in any order, and SQL that cannot be compiled still gets the right answer.
CREATE OR REPLACE SPECIFICATION s (
  MINIMIZE waiting (SELECT SUM(so_far) FROM unloaded)
  CREATE VIEW unloaded AS SELECT SUM(kg) OVER (ORDER BY turn RANGE 2 PRECEDING) AS so_far FROM v
  CREATE VIEW v AS SELECT id, kg, CHOOSE(DISTINCT BETWEEN 1 TO 3 AS turn) FROM crate
);
SOLVE s;
--> status | objective
--> optimal | 22
--! only element, kind, evaluator
EXPLAIN SOLVE s;
--> element | kind | evaluator
--> waiting | minimize | recompute
--> unloaded | helper view | recompute
--> v | choose view | compiled

-- A spread is a float, whatever it is the spread of.
SELECT ROUND(STDDEV(kg), 4) AS deviation, VAR_SAMP(kg) + 0.25 AS sample FROM crate;
--> deviation | sample
--> 0.8165 | 1.25

-- <=> compares under the column's collation, on whichever side that stands.
CREATE TABLE tagged (tag VARCHAR(3) COLLATE utf8mb4_0900_ai_ci);
INSERT INTO tagged VALUES ('a');
SELECT 'A' <=> tag AS l, tag <=> 'A' AS r FROM tagged;
--> l | r
--> 1 | 1
