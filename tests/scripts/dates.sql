-- Functions of texts see a DATE and a TIME as they are written.
CREATE TABLE shift (id INT PRIMARY KEY, day DATE, starts TIME);
INSERT INTO shift VALUES (1, '2026-01-02', '08:30:00'), (2, NULL, '-100:02:03');
SELECT CONCAT(day, ' at ', starts) AS a, CONCAT_WS('/', day, starts) AS b, CAST(day AS CHAR) AS c, CAST(starts AS CHAR) AS d FROM shift ORDER BY id;
--> a | b | c | d
--> 2026-01-02 at 08:30:00 | 2026-01-02/08:30:00 | 2026-01-02 | 08:30:00
--> NULL | -100:02:03 | NULL | -100:02:03
SELECT LEFT(starts, 5) AS a, RIGHT(day, 2) AS b, SUBSTRING(day, 6) AS c, REPLACE(day, '-', '') AS d, LENGTH(day) AS e, CHAR_LENGTH(starts) AS f,
  LPAD(day, 11, '*') AS g FROM shift WHERE id = 1;
--> a | b | c | d | e | f | g
--> 08:30 | 02 | 01-02 | 20260102 | 10 | 8 | *2026-01-02
SELECT COUNT(*) AS n FROM shift a JOIN shift b ON CONCAT(a.day) = '2026-01-02' AND CONCAT(b.starts) = '08:30:00';
--> n
--> 1
CREATE SPECIFICATION pick (
  CREATE VIEW picked AS SELECT CHOOSE(NOT NULL SELECT day, starts FROM shift)
  CHECK early ((SELECT COALESCE(CONCAT(day, ' ', starts), '') FROM picked) = '2026-01-02 08:30:00'));
SOLVE pick;
--> status | objective
--> feasible | NULL
SELECT day, CAST(starts AS CHAR) AS starts FROM picked;
--> day | starts
--> 2026-01-02 | 08:30:00
