CREATE TABLE crate (id INT PRIMARY KEY, kg INT, worth DECIMAL(5, 2), kind ENUM('b', 'a'), due DATE);
INSERT INTO crate VALUES (1, 3, 4.10, 'a', '2026-01-02'), (2, 4, 5.20, 'b', NULL), (3, 5, 6.05, NULL, NULL);
CREATE SPECIFICATION z_cargo (
  CREATE VIEW packed AS SELECT *, kg / 3 AS third, kg > 3 AS big, NULL AS nothing, CHOOSE(BOOLEAN AS take) FROM crate;
  CREATE VIEW taken AS SELECT id FROM packed WHERE take;
  CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= 8)
  MAXIMIZE income (SELECT SUM(worth) FROM packed WHERE take)
);
SOLVE z_cargo;
CREATE VIEW loaded AS SELECT id FROM taken;
CREATE SPECIFICATION a_order (CREATE VIEW turn AS SELECT id, CHOOSE(DISTINCT BETWEEN 0.5 TO 1 STEP 0.5 AS at) FROM loaded);
SOLVE a_order;
CREATE SPECIFICATION unsolved (CREATE VIEW blank AS SELECT CHOOSE(BOOLEAN AS b));
CREATE SPECIFICATION impossible (CREATE VIEW never AS SELECT CHOOSE(BOOLEAN AS b) CHECK no ((SELECT b FROM never) > 1));
SOLVE impossible;

CREATE DATABASE past;
USE past;
CREATE TABLE guest (name TEXT);
INSERT INTO guest VALUES ('ann'), ('bo');
CREATE SPECIFICATION seats (CREATE VIEW seat AS SELECT name, CHOOSE(DISTINCT BETWEEN 1 TO 2 AS n) FROM guest);
SOLVE seats;
DELETE FROM guest WHERE name = 'ann';

CREATE DATABASE ward;
USE ward;
CREATE USER ann;
GRANT SELECT, UPDATE ON ward.* TO ann;
CREATE TABLE nurse (id INT PRIMARY KEY);
INSERT INTO nurse VALUES (1), (2);
CREATE SPECIFICATION rota (CREATE VIEW duty AS SELECT id, CHOOSE(DISTINCT BETWEEN 1 TO 9 AS day) FROM nurse);
CREATE SPECIFICATION tuned (CREATE VIEW knob AS SELECT CHOOSE(NOT NULL BETWEEN @low TO @low AS n));
SET @low = 7, div_precision_increment = 6;
START SPECIFICATION rota WITH (definer = 'ann@%', time_limit = 20, seed = 4, start = 'fresh', change_cost = 0.5);
START SPECIFICATION tuned;
AWAIT SPECIFICATION rota;
AWAIT SPECIFICATION tuned;
SET SOLUTION FOR rota TO duty AS (VALUES (1, 8), (2, 5));

-- The probe must give the same before and after.
SHOW SPECIFICATIONS;
SHOW CREATE SPECIFICATION z_cargo;
SHOW SCORE FOR z_cargo;
SHOW VIOLATIONS FOR impossible;
SELECT * FROM packed;
SELECT * FROM turn;
SELECT * FROM past.seat;
USE past;
SHOW TABLES;
USE ward;
SELECT * FROM duty;
SELECT * FROM knob;
