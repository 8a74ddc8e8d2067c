-- What the frozen folder format1 holds. All but the last statement are in a table file, and that one is in the log.
CREATE TABLE crate (id INT PRIMARY KEY, kg INT, worth DECIMAL(5, 2));
INSERT INTO crate VALUES (1, 3, 4.10), (2, 4, 5.20), (3, 5, 6.05);
CREATE SPECIFICATION cargo (
  CREATE VIEW packed AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate
  CREATE VIEW taken AS SELECT id FROM packed WHERE take
  CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= 8)
  MAXIMIZE income (SELECT SUM(worth) FROM packed WHERE take)
);
CREATE SPECIFICATION overload (
  CREATE VIEW lifted AS SELECT id, kg, CHOOSE(NOT NULL BETWEEN 3 TO 4 AS crane) FROM crate
  CHECK strong (NOT EXISTS (SELECT id FROM lifted WHERE kg > crane))
);
SOLVE overload;
SOLVE cargo;
