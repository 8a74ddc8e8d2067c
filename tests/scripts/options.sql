-- The options of SOLVE, and the columns of its row.
--! omit moves, seconds
CREATE TABLE crate (id INT PRIMARY KEY, kg INT NOT NULL, worth DECIMAL(5, 2) NOT NULL);
INSERT INTO crate VALUES (1, 3, 4.10), (2, 4, 5.20), (3, 5, 6.05);
CREATE SPECIFICATION cargo (
  CREATE VIEW packed AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate
  CREATE VIEW aboard AS SELECT id FROM packed WHERE take
  CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= 8)
  MAXIMIZE income (SELECT SUM(worth) FROM packed WHERE take)
);
SOLVE cargo;
--> status | objective | bound | violations | conflict | stopped_by
--> optimal | 10.15 | 10.15 | 0 | NULL | proof
--! only element, kind, evaluator
EXPLAIN SOLVE cargo;
--> element | kind | evaluator
--> packed | choose view | compiled
--> aboard | helper view | compiled
--> light | check | compiled
--> income | maximize | compiled
--! only element, evaluator
EXPLAIN SOLVE cargo WITH (evaluator = 'recompute');
--> element | evaluator
--> packed | compiled
--> aboard | compiled
--> light | recompute
--> income | recompute

--! omit bound, violations, conflict, stopped_by, moves, seconds
SOLVE cargo WITH (evaluator = 'compiled', engine = 'auto', algorithm = 'auto', start = 'fresh', gap = 0, target = NULL);
--> status | objective
--> optimal | 10.15
SOLVE cargo WITH (evaluator = 'recompute', start = 'fresh');
--> status | objective
--> optimal | 10.15
SOLVE cargo WITH (evaluator = 'joins', start = 'fresh');
--> status | objective
--> optimal | 10.15
SOLVE cargo WITH (engine = 'exact', start = 'fresh');
--> status | objective
--> optimal | 10.15

-- Variables and placeholders.
SET @seconds = 30, @how = 'fresh';
SOLVE cargo WITH (time_limit = @seconds, start = @how);
--> status | objective
--> optimal | 10.15
PREPARE again FROM 'SOLVE cargo WITH (time_limit = ?)';
EXECUTE again USING @seconds;
--> status | objective
--> optimal | 10.15
SOLVE cargo WITH (time_limit = @unset);
--> error: line 1, column 32: time_limit cannot be NULL

-- change_cost keeps a plan that is nearly as good, and is not part of the objective.
UPDATE crate SET worth = 6.15 WHERE id = 2;
SOLVE cargo WITH (change_cost = 1);
--> status | objective
--> ... | 10.15
SOLVE cargo WITH (change_cost = 0.01);
--> status | objective
--> ... | 10.25

-- Without a solution the views keep what they held, unless violations are accepted.
CREATE TABLE quota (least_kg INT);
INSERT INTO quota VALUES (12);
CREATE SPECIFICATION heavy (
  CREATE VIEW v AS SELECT id, kg, CHOOSE(BOOLEAN AS take) FROM crate
  CHECK harmless ((SELECT COUNT(*) FROM v) = 3)
  CHECK enough (NOT EXISTS (SELECT least_kg FROM quota WHERE least_kg > (SELECT SUM(kg * take) FROM v)))
);
SOLVE heavy;
--> status | objective
--> feasible | NULL
--> warning: check harmless can never fail...
UPDATE crate SET kg = 2 WHERE id = 1;
--! only status, objective, violations, conflict, stopped_by
SOLVE heavy;
--> status | objective | violations | conflict | stopped_by
--> infeasible | NULL | 1 | enough | proof
--> warning: check harmless can never fail...
--> warning: check enough can never hold: whatever is chosen, it is missed by at least 1
SELECT SUM(kg) AS kg FROM v WHERE take;
--> kg
--> 12
SHOW VIOLATIONS FOR heavy;
--> element | cost | cause
--> enough | 1 | {"least_kg":...12}
SOLVE heavy WITH (accept_violations = TRUE);
--> status | objective
--> infeasible | ...
--> warning: check harmless can never fail...
--> warning: check enough can never hold: whatever is chosen, it is missed by at least 1
SELECT SUM(kg) AS kg FROM v WHERE take;
--> kg
--> 11

-- A problem too large to enumerate: thirty poles in a ring, with neighbours as unlike as can be.
CREATE TABLE pole (id INT PRIMARY KEY);
INSERT INTO pole WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 29) SELECT i FROM n;
CREATE SPECIFICATION ring (
  CREATE VIEW flag AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 4 AS colour) FROM pole
  CHECK (NOT EXISTS (SELECT * FROM flag a JOIN flag b ON b.id = (a.id + 1) % 30 WHERE a.colour = b.colour))
  MINIMIZE (SELECT SUM(colour) FROM flag)
);
--! omit objective, bound, violations, conflict, moves, seconds
SOLVE ring WITH (algorithm = 'steepest', start = 'fresh', time_limit = 600, threads = 1);
--> status | stopped_by
--> feasible | local_minimum
SOLVE ring WITH (algorithm = 'min_conflicts', start = 'fresh', time_limit = 600, threads = 1);
--> status | stopped_by
--> feasible | local_minimum
SOLVE ring WITH (algorithm = 'tabu', start = 'fresh', move_limit = 50000, time_limit = 600, threads = 1);
--> status | stopped_by
--> feasible | move_limit
SOLVE ring WITH (algorithm = 'annealing', engine = 'local', start = 'fresh', move_limit = 50000, time_limit = 600, threads = 1);
--> status | stopped_by
--> feasible | move_limit
SOLVE ring WITH (target = 60, start = 'fresh', time_limit = 600, threads = 1);
--> status | stopped_by
--> feasible | target
SOLVE ring WITH (gap = 1, start = 'fresh', move_limit = 50000, time_limit = 600, threads = 1);
--> status | stopped_by
--> feasible | gap

-- The same seed and move limit give the same answer, and from a previous solution the answer is never worse.
SOLVE ring WITH (seed = 7, start = 'fresh', move_limit = 20000, threads = 2, time_limit = 600);
--> status | stopped_by
--> feasible | move_limit
CREATE TABLE first_answer AS SELECT * FROM flag;
SOLVE ring WITH (seed = 7, start = 'fresh', move_limit = 20000, threads = 2, time_limit = 600);
--> status | stopped_by
--> feasible | move_limit
SELECT COUNT(*) AS same FROM flag JOIN first_answer USING (id, colour);
--> same
--> 30
SOLVE ring WITH (seed = 8, start = 'previous', move_limit = 1, time_limit = 600, threads = 1);
--> status | stopped_by
--> feasible | move_limit
SELECT (SELECT SUM(colour) FROM flag) <= (SELECT SUM(colour) FROM first_answer) AS no_worse;
--> no_worse
--> 1
