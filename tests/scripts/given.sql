-- SET SOLUTION: rows are judged as they are, or refused with the cause.
CREATE TABLE crate (id INT PRIMARY KEY, kg INT, worth DECIMAL(5, 2));
INSERT INTO crate VALUES (1, 3, 4.10), (2, 4, 5.20), (3, 5, 6.05);
CREATE SPECIFICATION cargo (
  CREATE VIEW packed AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate
  CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= 8)
  CHECK apart (NOT EXISTS (SELECT b.id FROM packed a, packed b WHERE a.take AND b.take AND a.id = 2 AND b.id = 3))
  MAXIMIZE income (SELECT SUM(worth) FROM packed WHERE take)
);
SET SOLUTION FOR cargo TO packed (id, take) AS (VALUES (1, 1), (2, TRUE), ROW(3, '1'));
--> status | objective | violations | broken
--> unknown | 15.35 | 5 | light, apart
SHOW SCORE FOR cargo;
--> element | kind | value
--> light | check | 4
--> apart | check | 1
--> income | maximize | 15.35
SHOW VIOLATIONS FOR cargo;
--> element | cost | cause
--> light | 4 | ...
--> apart | 1 | {"id": 3}

-- The best rows are only feasible until a proof says more.
SET SOLUTION FOR cargo TO packed AS (SELECT *, id <> 2 FROM crate);
--> status | objective | violations | broken
--> feasible | 10.15 | 0 | NULL
SET SOLUTION FOR cargo TO packed AS (SELECT * FROM packed) WITH (prove = TRUE);
--> status | objective | violations | broken
--> optimal | 10.15 | 0 | NULL
SET SOLUTION FOR cargo TO packed AS (SELECT *, id < 3 FROM crate) WITH (prove = TRUE);
--> status | objective | violations | broken
--> feasible | 9.30 | 0 | NULL
--> warning: the solution is not optimal; SOLVE finds a better one

SET SOLUTION FOR cargo TO packed (id, take) AS (VALUES (1, 1), (2, 0));
--> error: ...view packed: its row {"id": 3, "kg": 5, "worth": 6.05} is missing; it has 3 rows, and 2 are given
SET SOLUTION FOR cargo TO packed (id, take) AS (VALUES (1, 1), (2, 0), (4, 0));
--> error: ...view packed: row 3 is {"id": 4}, and the view has no such row
SET SOLUTION FOR cargo TO packed (id, take) AS (VALUES (1, 1), (2, 0), (2, 0));
--> error: ...view packed: row 3 repeats {"id": 2}, of which the view has only 1
SET SOLUTION FOR cargo TO packed (id, take) AS (VALUES (1, 1), (2, 0), (3, 2));
--> error: ...row 3, {"id": 3, ...}, takes {"take": 2}, which is not among its options
SET SOLUTION FOR cargo TO packed (id, take) AS (VALUES (1, 1), (2, 0), (3, NULL));
--> error: ...but it may not stay NULL
SET SOLUTION FOR cargo TO packed (id, take) AS (VALUES (1, 1), (2, 0), (3, 0.6));
--> error: ...row 3, column take: 0.6 is not a whole number
SET SOLUTION FOR cargo TO packed (take) AS (VALUES (1), (0), (1));
--> error: ...the given columns do not tell its rows ... apart; name more columns
SET SOLUTION FOR cargo TO packed (id) AS (VALUES (1), (2), (3));
--> error: ...the chosen column take is missing...
SET SOLUTION FOR cargo TO packed AS (VALUES (1, 1));
--> error: ...row 1 has 2 values for the columns id, kg, worth, take
SET SOLUTION FOR cargo TO crate AS (VALUES (1));
--> error: ...crate is not a choose view of this specification, which has packed
SET SOLUTION FOR cargo TO packed AS (WITH x AS (SELECT 1) DELETE FROM crate);
--> error: ...only a query can stand here
SET SOLUTION FOR cargo TO packed AS (SELECT * FROM nowhere);
--> error: ...in the rows for packed: table not found: nowhere

-- A transaction takes it back, and a refusal changed nothing.
BEGIN;
SET SOLUTION FOR cargo TO packed AS (VALUES (7, 1, 2.5, 1)) WITH (stale = TRUE);
--> status | objective | violations | broken
--> unknown | 2.5... | 0 | NULL
--! only status, stale
SHOW SPECIFICATIONS;
--> status | stale
--> unknown | 1
ROLLBACK;
SELECT id FROM packed WHERE take;
--> id
--> 1
--> 2

-- Equal rows may differ in their options, and are paired so that all fit.
CREATE SPECIFICATION turns (CREATE VIEW turn AS SELECT 'x' AS tag, CHOOSE(DISTINCT BETWEEN 1 TO id AS n) FROM crate);
SET SOLUTION FOR turns TO turn (n) AS (VALUES (3), (2), (1));
--> status | objective | violations | broken
--> feasible | NULL | 0 | NULL
SET SOLUTION FOR turns TO turn (n) AS (VALUES (1), (1), (2));
--> error: ...rows 1 and 2 both take {"n": 1}, but the CHOOSE is DISTINCT
SET SOLUTION FOR turns TO turn (n) AS (VALUES (3), (3), (1));
--> error: ...which is not among its options
