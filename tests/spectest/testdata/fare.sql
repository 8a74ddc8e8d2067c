CREATE SPECIFICATION trip (
  CREATE VIEW ride AS SELECT CHOOSE(NOT NULL BETWEEN 1 TO 9 AS stops)
  MINIMIZE (SELECT fare(stops) FROM ride)
);
SOLVE trip;
--> status | objective
--> optimal | 2
SET SOLUTION FOR trip TO ride AS (VALUES (6));
--> status | objective | violations | broken
--> feasible | 6 | 0 | NULL
