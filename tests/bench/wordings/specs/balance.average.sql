-- The least total distance from the average load.
CREATE SPECIFICATION balance (
  CREATE VIEW given AS SELECT id, hours, CHOOSE(NOT NULL SELECT id AS worker FROM worker) FROM task

  CREATE VIEW loads AS
    SELECT w.id, IFNULL(SUM(g.hours), 0) AS hours FROM worker w LEFT JOIN given g ON g.worker = w.id GROUP BY w.id

  MINIMIZE uneven (SELECT SUM(ABS(hours - (SELECT AVG(hours) FROM loads))) FROM loads)
);
