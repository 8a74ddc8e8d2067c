-- The least variance of the loads.
CREATE SPECIFICATION balance (
  CREATE VIEW given AS SELECT id, hours, CHOOSE(NOT NULL SELECT id AS worker FROM worker) FROM task

  CREATE VIEW loads AS
    SELECT w.id, SUM(IF(g.worker = w.id, g.hours, 0)) AS hours FROM worker w CROSS JOIN given g GROUP BY w.id

  MINIMIZE spread (SELECT VAR_POP(hours) FROM loads)
);
