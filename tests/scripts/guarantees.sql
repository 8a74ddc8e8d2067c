-- The analyzer trusts checks, NOT NULL and types, so no way of writing may store a row that breaks one.
SET choosedb_rewrites = OFF;

-- A check holds of the value that is stored, after rounding and conversion.
CREATE TABLE t (id INT PRIMARY KEY, x INT NOT NULL, CONSTRAINT positive CHECK (x > 0));
INSERT INTO t VALUES (1, 5), (2, 6);
INSERT INTO t VALUES (3, 0.4);
--> error: Check constraint "positive" violated
INSERT INTO t SELECT 3, 0.4e0;
--> error: Check constraint "positive" violated
REPLACE INTO t VALUES (1, 0.4);
--> error: Check constraint "positive" violated
INSERT IGNORE INTO t VALUES (3, 0.4), (4, NULL), (5, 'none'), (6, 7);
--> note: Check constraint "positive" violated
--> note: column name 'x' is non-nullable but attempted to set a value of null
--> note: Check constraint "positive" violated
--> note: Check constraint "positive" violated
INSERT INTO t VALUES (1, 1) ON DUPLICATE KEY UPDATE x = 0.4;
--> error: Check constraint "positive" violated
INSERT INTO t VALUES (1, 1) ON DUPLICATE KEY UPDATE x = NULL;
--> error: column name 'x' is non-nullable but attempted to set a value of null
UPDATE t SET x = 0.4;
--> error: Check constraint "positive" violated
UPDATE IGNORE t SET x = NULL;
--> note: column name 'x' is non-nullable but attempted to set a value of null
--> note: Check constraint "positive" violated
--> note: column name 'x' is non-nullable but attempted to set a value of null
--> note: Check constraint "positive" violated
--> note: column name 'x' is non-nullable but attempted to set a value of null
--> note: Check constraint "positive" violated
UPDATE IGNORE t SET x = 'none';
--> note: error: 'none' is not a valid value for 'int'
--> note: Check constraint "positive" violated
--> note: error: 'none' is not a valid value for 'int'
--> note: Check constraint "positive" violated
--> note: error: 'none' is not a valid value for 'int'
--> note: Check constraint "positive" violated
CREATE TABLE u (id INT PRIMARY KEY, y INT, CONSTRAINT small CHECK (y < 10));
INSERT INTO u VALUES (1, 1), (2, NULL);
UPDATE t JOIN u ON t.id = u.id SET t.x = 0;
--> error: Check constraint "positive" violated
UPDATE t JOIN u ON t.id = u.id SET u.y = 10;
--> error: Check constraint "small" violated
UPDATE t JOIN u ON t.id = u.id SET t.x = u.y;
--> error: column name 'x' is non-nullable but attempted to set a value of null
SET sql_mode = '';
INSERT INTO t VALUES (7, 0.4);
--> error: Check constraint "positive" violated
INSERT INTO t (id) VALUES (7);
--> error: Field 'x' doesn't have a default value
UPDATE t SET x = NULL;
--> error: column name 'x' is non-nullable but attempted to set a value of null
SET sql_mode = DEFAULT;
SELECT * FROM t;
--> id | x
--> 1 | 5
--> 2 | 6
--> 6 | 7
SELECT * FROM u;
--> id | y
--> 1 | 1
--> 2 | NULL

-- Triggers, AUTO_INCREMENT and generated columns.
CREATE TRIGGER lower_new BEFORE INSERT ON t FOR EACH ROW SET NEW.x = NEW.x - 1;
CREATE TRIGGER clear_new BEFORE UPDATE ON t FOR EACH ROW SET NEW.x = NULL;
INSERT INTO t VALUES (8, 1);
--> error: Check constraint "positive" violated
UPDATE t SET x = 9;
--> error: column name 'x' is non-nullable but attempted to set a value of null
CREATE TABLE counted (id INT AUTO_INCREMENT PRIMARY KEY, CONSTRAINT few CHECK (id < 2));
INSERT INTO counted VALUES (NULL);
INSERT INTO counted VALUES (NULL);
--> error: Check constraint "few" violated
CREATE TABLE made (a INT, b INT AS (a / 10) VIRTUAL, c INT AS (a * 2) STORED, CONSTRAINT tens CHECK (b > 0), CONSTRAINT twice CHECK (c < 100));
INSERT INTO made (a) VALUES (4);
--> error: Check constraint "tens" violated
INSERT INTO made (a) VALUES (20);
UPDATE made SET a = 50;
--> error: Check constraint "twice" violated
SELECT * FROM made;
--> a | b | c
--> 20 | 2 | 40
CREATE TABLE late (a INT, b INT AS (a + 1) VIRTUAL);
INSERT INTO late (a) VALUES (1);
UPDATE late SET a = 5;
ALTER TABLE late ADD CONSTRAINT low CHECK (b < 5);
--> error: Check constraint "low" violated
ALTER TABLE late ADD CONSTRAINT high CHECK (b > 5);
SELECT * FROM late;
--> a | b
--> 5 | 6

-- Foreign keys.
CREATE TABLE parent (id INT PRIMARY KEY);
CREATE TABLE follows (p INT, CONSTRAINT near CHECK (p < 10), FOREIGN KEY (p) REFERENCES parent (id) ON UPDATE CASCADE);
CREATE TABLE loses (p INT, CONSTRAINT known CHECK (p IS NOT NULL), FOREIGN KEY (p) REFERENCES parent (id) ON DELETE SET NULL);
INSERT INTO parent VALUES (1), (2);
INSERT INTO follows VALUES (1);
INSERT INTO loses VALUES (2);
UPDATE parent SET id = 11 WHERE id = 1;
--> error: Check constraint "near" violated
UPDATE IGNORE parent SET id = 11 WHERE id = 1;
--> note: Check constraint "near" violated
DELETE FROM parent WHERE id = 2;
--> error: Check constraint "known" violated
SELECT id, (SELECT p FROM follows) AS follows, (SELECT p FROM loses) AS loses FROM parent;
--> id | follows | loses
--> 1 | 1 | 2
--> 2 | 1 | 2

-- Changes of definition.
CREATE TABLE m (d DECIMAL(4,2), n INT, s VARCHAR(4), CONSTRAINT some_d CHECK (d > 0), CONSTRAINT not_a CHECK (s <> 'a'));
INSERT INTO m VALUES (0.004, 1, 'b');
--> error: Check constraint "some_d" violated
INSERT INTO m VALUES (0.25, NULL, 'A'), (1, -300, 'b');
ALTER TABLE m MODIFY d INT;
--> error: Check constraint "some_d" violated
ALTER TABLE m MODIFY d DECIMAL(4,0);
--> error: Check constraint "some_d" violated
ALTER TABLE m MODIFY n INT NOT NULL;
--> error: column name 'n' is non-nullable but attempted to set a value of null
ALTER TABLE m MODIFY n INT UNSIGNED;
--> error: -300 out of range for int unsigned
ALTER TABLE m MODIFY n TINYINT;
--> error: -300 out of range for tinyint
ALTER TABLE m MODIFY s VARCHAR(4) COLLATE utf8mb4_0900_ai_ci;
--> error: Check constraint "not_a" violated
ALTER TABLE m ADD PRIMARY KEY (n);
--> error: column name 'n' is non-nullable but attempted to set a value of null
ALTER TABLE m ADD CONSTRAINT some_n CHECK (n > 0);
--> error: Check constraint "some_n" violated
ALTER TABLE m ADD COLUMN e INT DEFAULT 0;
ALTER TABLE m ADD CONSTRAINT some_e CHECK (e > 0);
--> error: Check constraint "some_e" violated
ALTER TABLE m ADD COLUMN f INT NOT NULL;
SELECT d, n, s, f FROM m;
--> d | n | s | f
--> 0.25 | NULL | A | 0
--> 1.00 | -300 | b | 0

-- A check means what the same condition means in a query.
CREATE TABLE meant (s VARCHAR(4) COLLATE utf8mb4_0900_ai_ci, b BIGINT, CONSTRAINT unlisted CHECK (s NOT IN ('a', 'b')), CONSTRAINT sum_low CHECK (b + 1 < 5));
INSERT INTO meant VALUES ('A', 1);
--> error: Check constraint "unlisted" violated
INSERT INTO meant VALUES ('c', 9223372036854775807);
--> error: BIGINT value is out of range in '(meant.b + 1)' (errno 1690) (sqlstate 22003)
SELECT COUNT(*) FROM meant;
--> COUNT(*)
--> 0
CREATE TABLE lax (x INT, CHECK (x > 0) NOT ENFORCED);
INSERT INTO lax VALUES (-1);
SELECT * FROM lax;
--> x
--> -1

-- Types.
CREATE TABLE typed (id INT PRIMARY KEY, m MEDIUMINT UNSIGNED, d DECIMAL(3,1), day DATE);
INSERT INTO typed VALUES (1, 1, 1.26, '2024-05-06 07:08:09');
UPDATE typed SET m = -99999999;
--> error: 4211744513 out of range for mediumint unsigned
UPDATE typed SET d = 99.96;
--> error: Out of range value for column of Decimal type
INSERT INTO typed VALUES (2, 1, 'NaN', NULL);
--> error: NaN out of range for decimal(3,1)
ALTER TABLE typed ADD COLUMN since DATE DEFAULT (TIMESTAMP('2024-05-06 07:08:09')), ADD COLUMN part DECIMAL(3,1) DEFAULT (1 / 3);
SELECT m BETWEEN 0 AND 16777215 AS m, d = 1.3 AS d, day = '2024-05-06' AS day, since = day AS since, part = 0.3 AS part FROM typed;
--> m | d | day | since | part
--> 1 | 1 | 1 | 1 | 1
