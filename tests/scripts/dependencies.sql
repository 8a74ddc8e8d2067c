-- SHOW DEPENDENCIES and SHOW REFORMULATION. Duplicate rows do not matter, and NULL equals NULL.
CREATE TABLE car (model VARCHAR(9), motor VARCHAR(9), fuel VARCHAR(9));
INSERT INTO car VALUES ('van', 'd2', 'diesel'), ('van', 'e1', NULL), ('coupe', 'e1', NULL), ('coupe', 'd3', 'diesel'),
  ('van', 'd3', 'diesel'), ('van', 'd3', 'diesel');
SHOW DEPENDENCIES FOR car;
--> determinant | dependent
--> motor | fuel
SHOW REFORMULATION FOR main.car;
--> columns | tuples | proved
--> model,motor | 5 | 1
--> motor,fuel | 3 | 1
SHOW REFORMULATION FOR car WITH (minimize = 'size');
--> columns | tuples | proved
--> model,motor,fuel | 5 | 1
SHOW REFORMULATION FOR car WITH (method = 'greedy', time_limit = 60);
--> columns | tuples | proved
--> model,motor | 5 | 0
--> motor,fuel | 3 | 0
PREPARE parts FROM 'SHOW REFORMULATION FOR car WITH (minimize = ?)';
SET @goal = 'arity';
EXECUTE parts USING @goal;
--> columns | tuples | proved
--> model,motor | 5 | 1
--> motor,fuel | 3 | 1

-- A view, in a transaction that stays open and whose own rows count.
CREATE VIEW drive AS SELECT motor, fuel FROM car;
BEGIN;
INSERT INTO car VALUES ('van', 'e1', 'petrol');
SHOW DEPENDENCIES FOR drive;
--> determinant | dependent
ROLLBACK;
SHOW DEPENDENCIES FOR drive;
--> determinant | dependent
--> motor | fuel

-- The whole table is read, whatever sql_select_limit says.
SET sql_select_limit = 1;
SHOW DEPENDENCIES FOR drive;
--> determinant | dependent
--> motor | fuel
SET sql_select_limit = DEFAULT;

-- Text compares under its collation, in a view too.
CREATE TABLE word (exact VARCHAR(9), loose VARCHAR(9) COLLATE utf8mb4_0900_ai_ci);
INSERT INTO word VALUES ('e', 'e'), ('E', 'É'), ('x', 'x');
SHOW DEPENDENCIES FOR word;
--> determinant | dependent
--> exact | loose
CREATE VIEW folded AS SELECT exact, exact COLLATE utf8mb4_0900_ai_ci AS loose FROM word;
SHOW DEPENDENCIES FOR folded;
--> determinant | dependent
--> exact | loose

-- Equal values of other types are equal however they were written.
CREATE TABLE `odd``one` (id INT, j JSON, e ENUM('a', 'b'), d DATETIME(3), f DOUBLE, b BLOB);
INSERT INTO `odd``one` VALUES (1, '{"a": 1, "b": 2}', 'a', '2020-01-01', 0e0, 'x'), (2, '{"b":2,"a":1}', 1, '2020-01-01 00:00:00.000', -0e0, 0x78);
SHOW DEPENDENCIES FOR `odd``one`;
--> determinant | dependent
-->  | j
-->  | e
-->  | d
-->  | f
-->  | b

-- In an empty table every column is constant. One column alone has nothing to split.
CREATE TABLE nothing (a INT, b INT);
SHOW DEPENDENCIES FOR nothing;
--> determinant | dependent
-->  | a
-->  | b
SHOW REFORMULATION FOR nothing;
--> columns | tuples | proved
--> a | 0 | 1
--> b | 0 | 1
CREATE TEMPORARY TABLE single (a INT);
INSERT INTO single VALUES (1), (2), (2), (NULL);
SHOW DEPENDENCIES FOR single;
--> determinant | dependent
SHOW REFORMULATION FOR single;
--> columns | tuples | proved
--> a | 3 | 1

-- A solved view.
CREATE SPECIFICATION s (
  CREATE VIEW seat AS SELECT exact, CHOOSE(DISTINCT BETWEEN 1 TO 3 AS place) FROM word);
SHOW DEPENDENCIES FOR seat;
--> error: the view `seat` has no solution yet: run SOLVE s
--! only status
SOLVE s WITH (move_limit = 1000);
--> status
--> feasible
SHOW DEPENDENCIES FOR seat;
--> determinant | dependent
--> place | exact
--> exact | place

-- Mistakes.
SHOW DEPENDENCIES car;
--> error: line 1, column 19: expected FOR and the name of a table or view, but found "car"
SHOW DEPENDENCIES FOR lorry;
--> error: line 1, column 23: table not found: lorry
SHOW DEPENDENCIES FOR car WITH (time_limit = 1);
--> error: line 1, column 27: expected the end of the statement, but found "WITH"
SHOW REFORMULATION FOR car WITH (minimise = 'size');
--> error: line 1, column 34: there is no option minimise; did you mean minimize?
SHOW REFORMULATION FOR car WITH (minimize = 'rows');
--> error: line 1, column 45: minimize cannot be "rows": it takes 'arity' or 'size'
SHOW REFORMULATION FOR car WITH (method = NULL);
--> error: line 1, column 43: method cannot be NULL
SHOW REFORMULATION FOR car WITH (method = 'greedy', method = 'optimal');
--> error: line 1, column 53: method is given twice; keep one
SHOW REFORMULATION FOR car WITH (time_limit = 0);
--> error: line 1, column 47: time_limit cannot be "0": it takes a number of seconds above 0 and up to 1000000000
SHOW REFORMULATION FOR car WITH (seed = 1);
--> error: line 1, column 34: there is no option seed; the nearest is method, and all are: minimize, method, time_limit
