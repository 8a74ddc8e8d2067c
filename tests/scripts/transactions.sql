-- The statements on specifications take part in transactions.
--! omit bound, violations, conflict, stopped_by, moves, seconds
CREATE TABLE crate (id INT PRIMARY KEY, kg INT NOT NULL, worth DECIMAL(5, 2) NOT NULL);
INSERT INTO crate VALUES (1, 3, 4.10), (2, 4, 5.20), (3, 5, 6.05);
BEGIN;
CREATE SPECIFICATION cargo (
  CREATE VIEW packed AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate
  CREATE VIEW aboard AS SELECT id FROM packed WHERE take
  CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= 8)
  MAXIMIZE income (SELECT SUM(worth) FROM packed WHERE take)
);
ROLLBACK;
SHOW TABLES;
--> Tables_in_main
--> crate
CREATE SPECIFICATION cargo (
  CREATE VIEW packed AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate
  CREATE VIEW aboard AS SELECT id FROM packed WHERE take
  CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= 8)
  MAXIMIZE income (SELECT SUM(worth) FROM packed WHERE take)
);
SOLVE cargo;
--> status | objective
--> optimal | 10.15

-- A what-if: the solve sees the transaction's own changes, and nobody else sees either.
BEGIN;
DELETE FROM crate WHERE id = 3;
SOLVE cargo;
--> status | objective
--> optimal | 9.30
SELECT GROUP_CONCAT(id ORDER BY id) AS ids FROM aboard;
--> ids
--> 1,2
--! session other
SELECT GROUP_CONCAT(id ORDER BY id) AS ids FROM aboard;
--> ids
--> 1,3
--! session main
ROLLBACK;
SHOW SPECIFICATIONS;
--> name | state | status | objective | stale | error
--> cargo | idle | optimal | 10.15 | 0 | NULL

-- A failure inside a transaction undoes only itself.
BEGIN;
DELETE FROM crate WHERE id = 3;
SELEC 1;
--> error: line 1, column 1: syntax error...
CREATE OR REPLACE SPECIFICATION cargo (CREATE VIEW packed AS SELECT CHOOSE(BOOLEAN AS b) FROM nowhere);
--> error: view packed, ...nowhere...
SOLVE cargo;
--> status | objective
--> optimal | 9.30
COMMIT;
SHOW SPECIFICATIONS;
--> name | state | status | objective | stale | error
--> cargo | idle | optimal | 9.30 | 0 | NULL

-- A solve of an older snapshot is stale at once.
BEGIN;
SELECT COUNT(*) AS n FROM crate;
--> n
--> 2
--! session other
INSERT INTO crate VALUES (4, 1, 9);
--! session main
SOLVE cargo;
--> status | objective
--> optimal | 9.30
COMMIT;
--! only stale
SHOW SPECIFICATIONS;
--> stale
--> 1

-- A solution cannot be committed to a specification that has gone.
BEGIN;
SOLVE cargo;
--> status | objective
--> optimal | 18.30
--! session other
DROP SPECIFICATION cargo;
--! session main
COMMIT;
--> error: ...try restarting transaction...
SHOW TABLES;
--> Tables_in_main
--> crate

-- Reading a view commits nothing, whatever reads it. Creating a table from one does commit.
CREATE VIEW heavy AS SELECT id FROM crate WHERE kg > 3;
CREATE TABLE log (id INT);
PREPARE reading FROM 'SELECT COUNT(*) INTO @n FROM heavy';
BEGIN;
INSERT INTO log VALUES (0);
SELECT * FROM heavy;
--> id
--> 2
SET @n = (SELECT COUNT(*) FROM heavy);
EXECUTE reading;
INSERT INTO log SELECT id FROM heavy;
INSERT INTO log VALUES ((SELECT MAX(id) FROM heavy));
UPDATE log SET id = (SELECT MAX(id) FROM heavy);
DELETE FROM log WHERE id NOT IN (SELECT id FROM heavy);
--! only Field
DESCRIBE heavy;
--> Field
--> id
--! only View
SHOW CREATE VIEW heavy;
--> View
--> heavy
ROLLBACK;
SELECT COUNT(*) AS n FROM log;
--> n
--> 0
BEGIN;
INSERT INTO log VALUES (0);
CREATE TABLE copied AS SELECT * FROM heavy;
ROLLBACK;
SELECT COUNT(*) AS n FROM log;
--> n
--> 1
