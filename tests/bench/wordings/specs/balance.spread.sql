-- The least gap between the busiest worker and the idlest.
CREATE SPECIFICATION balance (
  CREATE VIEW given AS SELECT id, hours, CHOOSE(NOT NULL SELECT id AS worker FROM worker) FROM task

  CREATE VIEW loads AS
    SELECT w.id, COALESCE(SUM(g.hours), 0) AS hours FROM worker w LEFT JOIN given g ON g.worker = w.id GROUP BY w.id

  MINIMIZE spread (SELECT MAX(hours) - MIN(hours) FROM loads)
);
