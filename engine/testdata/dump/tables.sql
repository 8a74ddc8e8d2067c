CREATE DATABASE `odd ``db` COLLATE utf8mb4_0900_ai_ci;
CREATE TABLE `odd ``db`.parent (id INT PRIMARY KEY, name VARCHAR(9) COLLATE utf8mb4_0900_bin, city VARCHAR(9));
INSERT INTO `odd ``db`.parent VALUES (1, 'a', 'É');
CREATE TABLE a (id INT AUTO_INCREMENT PRIMARY KEY, b INT, p INT, CONSTRAINT far FOREIGN KEY (p) REFERENCES `odd ``db`.parent (id) ON DELETE CASCADE);
CREATE TABLE b (x INT, id INT, a INT, PRIMARY KEY (id, x), FOREIGN KEY (a) REFERENCES a (id) ON UPDATE SET NULL);
ALTER TABLE a ADD FOREIGN KEY (b) REFERENCES b (id);
SET foreign_key_checks = 0, sql_mode = 'NO_AUTO_VALUE_ON_ZERO';
INSERT INTO a VALUES (0, 1, 1), (5, 99, NULL), (40, NULL, NULL);
INSERT INTO b VALUES (1, 1, 5);
DELETE FROM a WHERE id = 40;
CREATE TABLE `se;le'ct` (
  `a b` INT NOT NULL DEFAULT -3 COMMENT 'it''s \\ so', t VARCHAR(20) DEFAULT 'o''k\\', e ENUM('2', '1', 'it''s') DEFAULT '1', s SET('x', 'y') DEFAULT 'x,y',
  n DECIMAL(6, 2) DEFAULT 1.5, f DOUBLE DEFAULT (1 + 2 * 3), bits BIT(4) DEFAULT b'101', raw VARBINARY(4) DEFAULT 0x00ff, fixed BINARY(3), y YEAR, d DATE DEFAULT '2020-01-02',
  at TIMESTAMP(3) DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3), j JSON, g POINT SRID 4326, old VARCHAR(5) CHARACTER SET latin1, flag BOOLEAN,
  twice INT AS ((`a b` + 1) * 2) STORED, hidden INT INVISIBLE,
  UNIQUE KEY u (t(3), n) COMMENT 'why', CONSTRAINT small CHECK (`a b` < 100 AND t <> 'no'), CONSTRAINT lax CHECK (n > 5) NOT ENFORCED
) COMMENT 'a ''table''';
INSERT INTO `se;le'ct` (hidden) VALUES (7);
INSERT INTO `se;le'ct` (t, e, s, f, fixed, y, d, j, g, old, flag) VALUES
  ('x\r\ny', 'it''s', '', '-0', 'a', 2024, '0000-00-00', '{"a": [1, 2.5, null, "\\u00e9\\""]}', ST_SRID(POINT(1, 2), 4326), 'é', TRUE),
  (CONCAT('z', CHAR(27 USING utf8mb4)), '2', 'y', 1e300, NULL, 0, '0099-01-01', 'null', NULL, NULL, NULL);
CREATE TABLE notes (id INT PRIMARY KEY, body TEXT, size INT AS (LENGTH(body)) VIRTUAL);
CREATE INDEX doubled ON notes ((id * 2));
INSERT INTO notes (id, body) VALUES (1, 'red fox');
CREATE TABLE texts (id INT PRIMARY KEY, body TEXT, FULLTEXT KEY words (body));
INSERT INTO texts VALUES (1, 'red fox'), (2, 'blue whale');
CREATE TABLE dangling (p INT, FOREIGN KEY (p) REFERENCES gone (id));
CREATE TABLE computed AS SELECT id / 3 AS third, AVG(id) AS mean, NULL AS nothing, 'x' AS x, id > 1 AS big FROM a GROUP BY id;
CREATE TABLE log (what TEXT);
CREATE VIEW z (one) AS SELECT id FROM a WHERE id >= ALL (SELECT id FROM b);
CREATE SQL SECURITY INVOKER VIEW y AS SELECT one FROM z;
CREATE VIEW earlier AS SELECT 1 AS n;
RENAME TABLE earlier TO later;
SET sql_mode = 'ANSI_QUOTES';
CREATE VIEW quoted AS SELECT "id" FROM a;
SET sql_mode = '';
CREATE PROCEDURE note(IN what TEXT) BEGIN INSERT INTO log VALUES (what); INSERT INTO log VALUES ('; done'); END;
CREATE TRIGGER t2 AFTER INSERT ON b FOR EACH ROW INSERT INTO log VALUES ('first');
CREATE TRIGGER t1 AFTER INSERT ON b FOR EACH ROW BEGIN INSERT INTO log VALUES ('second'); END;
CREATE USER ann IDENTIFIED BY 'sesame';
CREATE USER 'o''b'@'10.%' IDENTIFIED WITH caching_sha2_password BY 'x' REQUIRE SSL;
CREATE USER nobody;
CREATE ROLE planner;
ALTER USER root@localhost IDENTIFIED BY 'top';
GRANT SELECT, UPDATE ON main.* TO planner;
GRANT INSERT ON main.log TO ann WITH GRANT OPTION;
GRANT EXECUTE ON PROCEDURE main.note TO ann;
GRANT ALL ON *.* TO nobody;
GRANT planner TO ann WITH ADMIN OPTION;

-- The probe must give the same before and after.
SHOW DATABASES;
SHOW FULL TABLES;
SHOW CREATE DATABASE `odd ``db`;
SHOW CREATE TABLE `odd ``db`.parent;
SHOW CREATE TABLE a;
SHOW CREATE TABLE b;
SHOW CREATE TABLE `se;le'ct`;
SHOW CREATE TABLE notes;
SELECT *, hidden FROM `se;le'ct`;
INSERT INTO `se;le'ct` (n) VALUES (2);
SELECT `a b`, t, e, s, f, bits, raw, d, twice FROM `se;le'ct`;
SELECT * FROM notes;
SELECT * FROM computed;
SHOW CREATE TABLE dangling;
SELECT id FROM texts WHERE MATCH (body) AGAINST ('whale');
INSERT INTO a (b) VALUES (1);
INSERT INTO b VALUES (2, 2, NULL);
CALL note('called');
SELECT * FROM log;
SELECT * FROM y, later, quoted;
UPDATE b SET a = NULL;
DELETE FROM `odd ``db`.parent;
SELECT * FROM a;
SELECT user, host, plugin, authentication_string, ssl_type, account_locked FROM mysql.user ORDER BY user;
SHOW GRANTS FOR ann;
SHOW GRANTS FOR planner;
SHOW GRANTS FOR nobody;
