-- Bad input gets its element, its place and what to do, and leaves nothing behind.
CREATE TABLE crate (id INT PRIMARY KEY, kg INT NOT NULL, worth DECIMAL(5, 2) NOT NULL);
INSERT INTO crate VALUES (1, 3, 4.10), (2, 4, 5.20), (3, 5, 6.05);

CREATE SPECIFICATION s (CHECK (TRUE));
--> error: line 1, column 22: the specification has nothing to choose; add a view such as CREATE VIEW picked AS SELECT id, CHOOSE(BOOLEAN AS take) FROM item
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, 2 * CHOOSE(BOOLEAN AS b) FROM crate);
--> error: view v, line 2, column 35: CHOOSE must be a whole item of the view's outermost select list; choose there, and compute with the chosen column in a helper view
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BETWEEN 1 TO 3) FROM crate);
--> error: view v, line 2, column 31: the chosen column needs a name; write CHOOSE(...) AS name
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS b) FROM crate
  CHECK NOT EXISTS (SELECT * FROM v));
--> error: check check_1, line 3, column 9: put the whole expression in parentheses: CHECK (NOT ...)

-- Names and types are bound at once.
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS b) FROM crates);
--> error: view v, line 2, column 57: ...crates...
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(SELECT grams FROM crate) FROM crate);
--> error: view v, line 2, column 45: ...grams...
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS b) FROM crate
  CHECK fits (
    (SELECT SUM(grams) FROM v) < 5));
--> error: check fits, line 4, column 17: ...grams...
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS b) FROM crate
  MINIMIZE cost (SELECT SUM(b) FROM v WHERE b = = 1));
--> error: objective cost, line 3, column 45: syntax error near 'b'
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS b) FROM crate
  MINIMIZE cost (SELECT id, b FROM v));
--> error: objective cost, line 3, ...
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS id) FROM crate);
--> error: view v, line 2, ...id...
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT CHOOSE(SELECT id, kg FROM crate) AS both_of_them);
--> error: view v, line 2, ...
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT CHOOSE(BETWEEN 'a' TO 'z' AS letter));
--> error: view v, line 2, ...

-- What a choose view may not read.
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS b) FROM crate
  CREATE VIEW h AS SELECT id FROM v WHERE b
  CREATE VIEW w AS SELECT id, CHOOSE(BOOLEAN AS c) FROM h);
--> error: view w, line 4, ...
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS b) FROM crate WHERE b = 1);
--> error: view v, line 2, ...
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT CHOOSE(BOOLEAN AS b), CHOOSE(BETWEEN 0 TO b AS c));
--> error: view v, line 2, ...
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT CHOOSE(BOOLEAN AS b)
  CREATE VIEW g AS SELECT * FROM h
  CREATE VIEW h AS SELECT * FROM g);
--> error: view ...

-- Functions that give another value each time.
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS b) FROM crate
  MINIMIZE luck (SELECT SUM(b * RAND()) FROM v));
--> error: objective luck, line 3, ...RAND...
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT UUID() AS id, CHOOSE(BOOLEAN AS b) FROM crate);
--> error: view v, line 2, ...UUID...

SHOW TABLES;
--> Tables_in_main
--> crate
SHOW SPECIFICATIONS;
--> name | state | status | objective | stale | error

-- Mistakes that only the data shows.
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BETWEEN 0 TO 5 STEP kg - 3 AS n) FROM crate);
SOLVE s;
--> error: specification s, view v, line 2, ...
--! only status, error
SHOW SPECIFICATIONS;
--> status | error
--> NULL | specification s, view v, line 2, ...
CREATE OR REPLACE SPECIFICATION s (
  CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS b) FROM crate
  MINIMIZE many (SELECT b FROM v));
SOLVE s;
--> error: specification s, objective many, line 3, ...

SOLVE s WITH (time_limt = 5);
--> error: line 1, column 15: there is no option time_limt; did you mean time_limit?
SOLVE s WITH (algorithm = 'anealing');
--> error: line 1, column 27: algorithm cannot be "anealing": it takes 'auto', 'steepest', 'min_conflicts', 'tabu' or 'annealing'; did you mean 'annealing'?
SOLVE s WITH (threads = 0);
--> error: line 1, column 25: threads cannot be "0": it takes a whole number from 1 to 256
SOLVE nothing;
--> error: specification nothing does not exist in database main; SHOW SPECIFICATIONS lists them
SHOW VIOLATIONS s;
--> error: line 1, column 17: expected FOR and the name of a specification, but found "s"

-- Ordinary SQL.
SELECT id
  FROM crate WHERE kg 7;
--> error: line 2, column 23: syntax error...
SELECT id, grams FROM crate;
--> error: line 1, column 12: ...grams...
SELECT INTERVAL 1 DAY;
--> error: ...
DROP USER root@localhost;
--> error: 'root'@'localhost' cannot be dropped or lose a privilege...
SELECT COUNT(*) AS still_here FROM crate;
--> still_here
--> 3
