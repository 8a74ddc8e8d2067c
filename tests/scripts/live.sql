-- Live specifications follow the data.
--! omit bound, violations, stopped_by, moves, seconds
CREATE TABLE owner (id INT PRIMARY KEY);
INSERT INTO owner VALUES (1), (2);
CREATE TABLE crate (id INT PRIMARY KEY, kg INT NOT NULL, worth INT NOT NULL, owner INT, FOREIGN KEY (owner) REFERENCES owner (id) ON DELETE CASCADE);
INSERT INTO crate VALUES (1, 3, 4, 1), (2, 4, 5, 1), (3, 5, 6, 2);
CREATE TABLE van (kg INT);
INSERT INTO van VALUES (8);
CREATE VIEW room AS SELECT kg FROM van;
SET @rate = 1.5;
CREATE SPECIFICATION cargo (
  CREATE VIEW packed AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate
  CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= (SELECT kg FROM room))
  MAXIMIZE income (SELECT SUM(worth * @rate) FROM packed WHERE take)
);
AWAIT SPECIFICATION cargo;
--> error: ...specification cargo is not live; run START SPECIFICATION cargo
AWAIT SPECIFICATION cargo WITH (seed = 1);
--> error: ...AWAIT takes only time_limit; give seed to START SPECIFICATION
START SPECIFICATION carg;
--> error: ...did you mean cargo?
BEGIN;
START SPECIFICATION cargo;
ROLLBACK;
SHOW SPECIFICATIONS;
--> name | state | status | objective | stale | error
--> cargo | idle | NULL | NULL | 0 | NULL
START SPECIFICATION cargo WITH (change_cost = 0);
AWAIT SPECIFICATION cargo;
--> status | objective | conflict
--> optimal | 15.0 | NULL

-- Through a cascade; and the variable outlasts a restart.
--! reopen
DELETE FROM owner WHERE id = 2;
AWAIT SPECIFICATION cargo;
--> status | objective | conflict
--> optimal | 13.5 | NULL

-- Through a trigger and a view. The last solution stays where there is no new one.
CREATE TABLE breakdown (kg INT);
CREATE TRIGGER smaller AFTER INSERT ON breakdown FOR EACH ROW UPDATE van SET kg = NEW.kg;
INSERT INTO breakdown VALUES (-1);
AWAIT SPECIFICATION cargo;
--> status | objective | conflict
--> infeasible | NULL | light
--> warning: check light can never hold...
--! only element
SHOW VIOLATIONS FOR cargo;
--> element
--> light
SELECT SUM(take) AS aboard FROM packed;
--> aboard
--> 2
INSERT INTO breakdown VALUES (4);
AWAIT SPECIFICATION cargo;
--> status | objective | conflict
--> optimal | 7.5 | NULL

-- An error in the data, and one in the definitions.
INSERT INTO van VALUES (3);
AWAIT SPECIFICATION cargo;
--> error: ...more than 1 row...
SHOW SPECIFICATIONS;
--> name | state | status | objective | stale | error
--> cargo | live | optimal | 7.5 | 1 | ...more than 1 row...
CREATE OR REPLACE VIEW room AS SELECT 3 AS tons;
DELETE FROM van WHERE kg = 4;
ALTER TABLE crate RENAME COLUMN worth TO price;
AWAIT SPECIFICATION cargo;
--> error: ...worth...
ALTER TABLE crate RENAME COLUMN price TO worth;
CREATE OR REPLACE VIEW room AS SELECT kg FROM van;
AWAIT SPECIFICATION cargo;
--> status | objective | conflict
--> optimal | 6.0 | NULL

-- A transaction can wait only while its snapshot is unused.
SET autocommit = 0;
UPDATE van SET kg = 7;
AWAIT SPECIFICATION cargo;
--> error: ...run COMMIT or ROLLBACK first
COMMIT;
AWAIT SPECIFICATION cargo;
--> status | objective | conflict
--> optimal | 13.5 | NULL
SELECT SUM(take) AS aboard FROM packed;
--> aboard
--> 2
COMMIT;
SET autocommit = 1;

-- One live specification reads another.
CREATE SPECIFICATION deck (
  CREATE VIEW stowed AS SELECT id, CHOOSE(DISTINCT BETWEEN 1 TO COUNT(*) AS place) FROM packed WHERE take
  MAXIMIZE (SELECT SUM(place) FROM stowed)
);
START SPECIFICATION deck;
UPDATE van SET kg = 4;
AWAIT SPECIFICATION deck;
--> status | objective | conflict
--> optimal | 1 | NULL
SELECT * FROM stowed;
--> id | place
--> 2 | 1

-- A cycle is refused, however it comes about.
CREATE OR REPLACE VIEW room AS SELECT MAX(place) AS kg FROM stowed;
AWAIT SPECIFICATION cargo;
--> error: ...cannot read each other in a cycle: ...
START SPECIFICATION deck;
--> error: ...cannot read each other in a cycle: deck reads cargo reads deck
DROP SPECIFICATION deck;
CREATE OR REPLACE VIEW room AS SELECT kg FROM van;
AWAIT SPECIFICATION cargo;
--> status | objective | conflict
--> optimal | 7.5 | NULL

STOP SPECIFICATION cargo;
UPDATE van SET kg = 9;
--! reopen
SHOW SPECIFICATIONS;
--> name | state | status | objective | stale | error
--> cargo | idle | optimal | 7.5 | 1 | NULL
STOP SPECIFICATION cargo;
--> ...specification cargo is not live
START SPECIFICATION cargo;
CREATE OR REPLACE SPECIFICATION cargo (CREATE VIEW packed AS SELECT id, CHOOSE(BOOLEAN AS take) FROM crate);
--> ...specification cargo is no longer live; run START SPECIFICATION cargo
--! only state
SHOW SPECIFICATIONS;
--> state
--> idle

CREATE TEMPORARY TABLE scratch (id INT);
CREATE SPECIFICATION passing (CREATE VIEW p AS SELECT id, CHOOSE(BOOLEAN AS b) FROM scratch);
--> error: ...cannot read the temporary table scratch, which other sessions do not see

CREATE DATABASE brief;
USE brief;
CREATE SPECIFICATION coin (CREATE VIEW toss AS SELECT CHOOSE(BOOLEAN AS heads));
START SPECIFICATION coin;
DROP DATABASE brief;
CREATE DATABASE brief;
AWAIT SPECIFICATION brief.coin;
--> error: ...specification coin does not exist...
