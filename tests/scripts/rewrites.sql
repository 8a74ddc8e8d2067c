-- The SQL examples of Ross, Srivastava, Stuckey and Sudarshan, and the traps that SQL adds to them.
CREATE TABLE e (emp INT PRIMARY KEY, dept INT, salary INT, KEY (dept));
INSERT INTO e VALUES (1, 1, 2000), (2, 1, 4000), (3, 2, NULL), (4, NULL, 1000);
CREATE VIEW v AS SELECT dept, MIN(salary) AS least, MAX(salary) AS most, SUM(salary) AS total, COUNT(salary) AS n
  FROM e GROUP BY dept HAVING COUNT(salary) <= 10 AND MIN(salary) > 0 AND MAX(salary) <= 10000;

-- Example 1.1, and the sum that is just possible.
EXPLAIN REWRITES SELECT * FROM v WHERE total > 100000;
--> action | detail
--> empty | these cannot all hold: v.total > 100000; count(e.salary) <= 10; max(e.salary) <= 10000
EXPLAIN REWRITES SELECT * FROM v WHERE total >= 100000;
--> action | detail

-- Example 6.1: a constraint on the elements limits their aggregates, but only if it is enforced.
ALTER TABLE e ADD CONSTRAINT hoped CHECK (salary BETWEEN 1000 AND 5000) NOT ENFORCED;
EXPLAIN REWRITES SELECT * FROM v WHERE total > 50000;
--> action | detail
ALTER TABLE e ADD CONSTRAINT band CHECK (salary BETWEEN 1000 AND 5000);
EXPLAIN REWRITES SELECT * FROM v WHERE total > 50000;
--> action | detail
--> empty | these cannot all hold: v.total > 50000; count(e.salary) <= 10; e.salary BETWEEN 1000 AND 5000 (CHECK band)

-- Example 8.1 and theorem 8.1, which needs a sole MAX or MIN.
EXPLAIN REWRITES SELECT * FROM (SELECT dept, MAX(salary) AS most FROM e GROUP BY dept) m WHERE most >= dept;
--> action | detail
--> add_predicate | e.dept <= 5000, for an index, follows from m.most >= m.dept; e.salary BETWEEN 1000 AND 5000 (CHECK band)
--> add_predicate | e.salary >= e.dept, before grouping, follows from m.most >= m.dept
EXPLAIN REWRITES SELECT dept FROM e GROUP BY dept HAVING MIN(salary) < 1500;
--> action | detail
--> add_predicate | e.salary <= 1499, before grouping, follows from min(e.salary) < 1500
EXPLAIN REWRITES SELECT dept, COUNT(*) FROM e GROUP BY dept HAVING MAX(salary) > 3000;
--> action | detail
EXPLAIN REWRITES SELECT dept FROM e GROUP BY dept HAVING MIN(salary) > 1500;
--> action | detail

-- A gap in the sums: one salary is too little, and two are too much.
EXPLAIN REWRITES SELECT dept FROM e WHERE salary >= 4000 GROUP BY dept HAVING SUM(salary) = 6000;
--> action | detail
--> empty | these cannot all hold: sum(e.salary) = 6000; e.salary >= 4000; e.salary BETWEEN 1000 AND 5000 (CHECK band)

-- A CHECK lets NULL pass, so a predicate that it implies still removes rows.
EXPLAIN REWRITES SELECT emp FROM e WHERE salary > 0;
--> action | detail
EXPLAIN REWRITES SELECT emp FROM e WHERE salary > 0 AND salary IS NOT NULL AND salary < dept;
--> action | detail
--> add_predicate | e.dept >= 1001, for an index, follows from e.salary < e.dept; e.salary BETWEEN 1000 AND 5000 (CHECK band)
--> drop_predicate | e.salary IS NOT NULL follows from e.salary > 0
--> drop_predicate | e.salary > 0 follows from e.salary BETWEEN 1000 AND 5000 (CHECK band); e.salary < e.dept
EXPLAIN REWRITES SELECT dept FROM e GROUP BY dept HAVING COUNT(salary) < COUNT(*);
--> action | detail
EXPLAIN REWRITES SELECT dept FROM e GROUP BY dept HAVING COUNT(emp) < COUNT(*);
--> action | detail
--> empty | count(e.emp) < count(1) can never hold
SELECT COUNT(*) AS n, MAX(salary) AS most FROM e WHERE salary > 9 AND salary < 10;
--> n | most
--> 0 | NULL

-- Bounds reach an index through a join, and an outer join keeps its left rows.
EXPLAIN REWRITES SELECT a.emp FROM e a JOIN e b ON a.dept < b.salary WHERE b.salary <= 1200;
--> action | detail
--> add_predicate | a.dept <= 1199, for an index, follows from b.salary <= 1200; a.dept < b.salary
EXPLAIN REWRITES SELECT a.emp FROM e a LEFT JOIN e b ON b.salary > 7000;
--> action | detail
--> empty | these cannot all hold: b.salary > 7000; e.salary BETWEEN 1000 AND 5000 (CHECK band)
SELECT COUNT(*) AS n FROM e a LEFT JOIN e b ON b.salary > 7000;
--> n
--> 4

-- One side of a union, a subquery, and statements that write.
EXPLAIN REWRITES SELECT * FROM (SELECT salary AS x FROM e UNION ALL SELECT dept FROM e) u WHERE x < 5;
--> action | detail
--> empty | these cannot all hold: u.x < 5; e.salary BETWEEN 1000 AND 5000 (CHECK band)
--> add_predicate | e.dept <= 4, for an index, follows from u.x < 5
EXPLAIN REWRITES SELECT emp FROM e WHERE NOT EXISTS (SELECT 1 FROM e b WHERE b.dept > e.dept AND b.dept < e.dept);
--> action | detail
--> empty | these cannot all hold: b.dept > e.dept; b.dept < e.dept
--> drop_predicate | NOT EXISTS (select 1 from e as b where b.dept > e.dept and b.dept < e.dept) always holds
EXPLAIN REWRITES DELETE FROM e WHERE dept IN (1, 2) AND dept NOT BETWEEN 0 AND 5;
--> action | detail
--> empty | these cannot all hold: e.dept IN (1, 2); e.dept NOT BETWEEN 0 AND 5
EXPLAIN REWRITES UPDATE e SET dept = 3 WHERE salary > 3000 AND salary > 2000;
--> action | detail
--> drop_predicate | e.salary > 2000 follows from e.salary > 3000

-- Text compares under its collation. Nothing follows from text beside numbers, or from random values.
CREATE TABLE w (folded VARCHAR(9) COLLATE utf8mb4_0900_ai_ci, bytes VARCHAR(9), day DATE);
EXPLAIN REWRITES SELECT * FROM w WHERE folded = 'a' AND folded = 'A';
--> action | detail
--> drop_predicate | w.folded = 'A' follows from w.folded = 'a'
EXPLAIN REWRITES SELECT * FROM w WHERE bytes = 'a' AND bytes = 'A';
--> action | detail
--> empty | these cannot all hold: w.bytes = 'a'; w.bytes = 'A'
EXPLAIN REWRITES SELECT * FROM w WHERE day > '2026-02-28' AND day < '2026-03-01';
--> action | detail
--> empty | these cannot all hold: w.day > '2026-02-28'; w.day < '2026-03-01'
EXPLAIN REWRITES SELECT * FROM w WHERE bytes > '9' AND bytes > 8;
--> action | detail
EXPLAIN REWRITES SELECT * FROM w WHERE RAND() < 0.5 AND RAND() > 0.5;
--> action | detail

-- A prepared statement is reasoned about anew each time.
PREPARE paid FROM 'SELECT COUNT(*) AS n FROM e WHERE salary > ?';
SET @least = 6000;
EXECUTE paid USING @least;
--> n
--> 0
ALTER TABLE e DROP CONSTRAINT band;
INSERT INTO e VALUES (5, 2, 7000);
EXECUTE paid USING @least;
--> n
--> 1

-- With rewrites or without, a joined UPDATE does not round a key, and may write the empty side of an outer join.
CREATE TABLE part (id INT PRIMARY KEY, share DECIMAL(6, 2), mark INT);
INSERT INTO part VALUES (0, 1.01, 0), (1, 2, 0), (2, 0.99, 0);
UPDATE part RIGHT JOIN part r ON part.id = r.mark AND part.id BETWEEN -1 AND -2 SET part.mark = 5 WHERE r.id >= 1;
SET choosedb_rewrites = OFF;
UPDATE part JOIN part r ON part.share = r.id SET part.mark = 1;
SELECT id FROM part WHERE mark > 0;
--> id
--> 1

-- ORDER BY still finds an alias whose subquery was rewritten, and not a column of that name.
SET choosedb_rewrites = ON;
SELECT id, (SELECT MIN(q.id) FROM part q WHERE q.id IS NULL) AS share FROM part ORDER BY share, id DESC;
--> id | share
--> 2 | NULL
--> 1 | NULL
--> 0 | NULL
