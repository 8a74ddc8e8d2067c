-- A specification's life, and its views among the tables.
--! omit bound, violations, conflict, stopped_by, moves, seconds
CREATE TABLE crate (id INT PRIMARY KEY, kg INT NOT NULL, worth DECIMAL(5, 2) NOT NULL);
INSERT INTO crate VALUES (1, 3, 4.10), (2, 4, 5.20), (3, 5, 6.05);
CREATE SPECIFICATION cargo (
  CREATE VIEW packed AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate
  CREATE VIEW aboard AS SELECT id FROM packed WHERE take
  CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= 8)
  MAXIMIZE income (SELECT SUM(worth) FROM packed WHERE take)
);
SHOW CREATE SPECIFICATION Cargo;
--> Specification | Create Specification
--> cargo | CREATE SPECIFICATION cargo (\n  CREATE VIEW packed AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate\n  CREATE VIEW aboard AS SELECT id FROM packed WHERE take\n  CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= 8)\n  MAXIMIZE income (SELECT SUM(worth) FROM packed WHERE take)\n)
SHOW SPECIFICATIONS;
--> name | state | status | objective | stale | error
--> cargo | idle | NULL | NULL | 0 | NULL
SHOW FULL TABLES;
--> Tables_in_main | Table_type
--> aboard | VIEW
--> crate | BASE TABLE
--> packed | VIEW
SELECT column_name, column_type FROM information_schema.columns WHERE table_name = 'packed' ORDER BY ordinal_position;
--> COLUMN_NAME | COLUMN_TYPE
--> id | int
--> kg | int
--> worth | decimal(5,2)
--> take | bigint

-- Before the first solve there is nothing to read.
SELECT * FROM packed;
--> error: ...SOLVE...
SELECT * FROM aboard;
--> error: ...SOLVE...
SHOW SCORE FOR cargo;
--> error: specification cargo has not been solved yet; run SOLVE cargo

SOLVE cargo;
--> status | objective
--> optimal | 10.15
SHOW VIOLATIONS FOR cargo;
--> element | cost | cause
CREATE TABLE shipped (kg INT);
INSERT INTO shipped SELECT c.kg FROM aboard a JOIN crate c ON c.id = a.id;
SELECT * FROM shipped ORDER BY kg;
--> kg
--> 3
--> 5

-- The views are read-only, and go only with their specification.
INSERT INTO packed VALUES (9, 9, 9, 1);
--> error: `packed` is a read-only view of the specification `cargo`
UPDATE packed SET take = 0;
--> error: `packed` is a read-only view of the specification `cargo`
DELETE FROM packed;
--> error: `packed` is a read-only view of the specification `cargo`
TRUNCATE packed;
--> error: `packed` is a read-only view of the specification `cargo`
DROP TABLE packed;
--> error: `packed` is a read-only view of the specification `cargo`
DROP VIEW aboard;
--> error: `aboard` is a read-only view of the specification `cargo`
CREATE TABLE packed (a INT);
--> error: table with name packed already exists

-- Only what it reads makes it stale, and the solution stays until the next solve.
SHOW SPECIFICATIONS;
--> name | state | status | objective | stale | error
--> cargo | idle | optimal | 10.15 | 0 | NULL
UPDATE crate SET worth = 7 WHERE id = 2;
--! reopen
SHOW SPECIFICATIONS;
--> name | state | status | objective | stale | error
--> cargo | idle | optimal | 10.15 | 1 | NULL
SELECT * FROM packed ORDER BY id;
--> id | kg | worth | take
--> 1 | 3 | 4.10 | 1
--> 2 | 4 | 5.20 | 0
--> 3 | 5 | 6.05 | 1
SOLVE cargo;
--> status | objective
--> optimal | 11.10
--! reopen
SHOW SPECIFICATIONS;
--> name | state | status | objective | stale | error
--> cargo | idle | optimal | 11.10 | 0 | NULL
SHOW SCORE FOR cargo;
--> element | kind | value
--> light | check | 0
--> income | maximize | 11.10

-- Another specification may read the solution as data, and goes stale with it.
CREATE SPECIFICATION stowage (
  CREATE VIEW stowed AS SELECT id, CHOOSE(DISTINCT BETWEEN 1 TO COUNT(*) AS bay) FROM aboard
  MAXIMIZE (SELECT SUM(id * bay) FROM stowed)
);
SOLVE stowage;
--> status | objective
--> optimal | 5
UPDATE crate SET worth = 5.20 WHERE id = 2;
SOLVE cargo;
--> status | objective
--> optimal | 10.15
--! only name, stale
SHOW SPECIFICATIONS;
--> name | stale
--> cargo | 0
--> stowage | 1
DROP SPECIFICATION stowage;

-- Name clashes and failed replacements change nothing.
CREATE SPECIFICATION CARGO (CREATE VIEW other AS SELECT CHOOSE(BOOLEAN AS b));
--> error: specification cargo already exists; use CREATE OR REPLACE SPECIFICATION to change it
CREATE SPECIFICATION IF NOT EXISTS cargo (CREATE VIEW other AS SELECT CHOOSE(BOOLEAN AS b));
--> note: specification cargo already exists
CREATE SPECIFICATION s (CREATE VIEW other AS SELECT CHOOSE(BOOLEAN AS b) CREATE VIEW Crate AS SELECT 1);
--> error: view Crate, line 1, column 74: crate already exists as a table; give this view another name
CREATE SPECIFICATION s (CREATE VIEW aboard AS SELECT CHOOSE(BOOLEAN AS b));
--> error: view aboard, line 1, column 25: aboard already exists as a view of specification cargo; give this view another name
CREATE OR REPLACE SPECIFICATION cargo (CREATE VIEW other AS SELECT CHOOSE(BOOLEAN AS b) CHECK (SELECT nothing FROM other));
--> error: check check_1, line 1, ...nothing...
SHOW TABLES;
--> Tables_in_main
--> aboard
--> crate
--> packed
--> shipped
SHOW SPECIFICATIONS;
--> name | state | status | objective | stale | error
--> cargo | idle | optimal | 10.15 | 0 | NULL

-- A view follows a change of type at the next solve. A table cannot go; a column that has gone is an error until it is back.
ALTER TABLE crate MODIFY worth DECIMAL(7, 3) NOT NULL;
UPDATE crate SET worth = 6.055 WHERE id = 3;
SOLVE cargo;
--> status | objective
--> optimal | 10.155
SELECT worth FROM packed WHERE id = 3;
--> worth
--> 6.055
RENAME TABLE crate TO box;
--> error: cannot rename main.crate: specification main.cargo reads it...
ALTER TABLE crate RENAME COLUMN worth TO price;
--! only stale, error
SHOW SPECIFICATIONS;
--> stale | error
--> 1 | specification cargo, view packed, line 2, ...worth...
SOLVE cargo;
--> error: specification cargo, view packed, line 2, ...worth...
ALTER TABLE crate RENAME COLUMN price TO worth;
SOLVE cargo;
--> status | objective
--> optimal | 10.155
--! only stale, error
SHOW SPECIFICATIONS;
--> stale | error
--> 0 | NULL

-- A specification belongs to its database, whichever is current.
CREATE DATABASE depot;
USE depot;
SHOW SPECIFICATIONS;
--> name | state | status | objective | stale | error
SOLVE main.cargo;
--> status | objective
--> optimal | 10.155
SELECT COUNT(*) AS n FROM main.aboard;
--> n
--> 2
CREATE SPECIFICATION cargo (CREATE VIEW packed AS SELECT id, CHOOSE(BOOLEAN AS b) FROM main.crate);
USE main;
DROP DATABASE depot;
SOLVE depot.cargo;
--> error: ...database not found: depot
CREATE DATABASE depot;
SOLVE depot.cargo;
--> error: specification cargo does not exist in database depot; SHOW SPECIFICATIONS lists them

-- Replacing forgets the solution, and dropping takes the views along.
CREATE OR REPLACE SPECIFICATION cargo (CREATE VIEW packed AS SELECT CHOOSE(BOOLEAN AS b));
SELECT * FROM packed;
--> error: ...SOLVE...
DROP SPECIFICATION carg;
--> error: specification carg does not exist in database main; did you mean cargo?
DROP SPECIFICATION cargo;
DROP SPECIFICATION IF EXISTS cargo;
--> note: specification cargo does not exist
SHOW TABLES;
--> Tables_in_main
--> crate
--> shipped
