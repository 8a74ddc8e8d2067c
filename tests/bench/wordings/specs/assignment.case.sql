-- CASE in place of the join on the chosen agent, and ALL in place of NOT EXISTS.
CREATE SPECIFICATION assignment (
  CREATE VIEW deal AS SELECT id AS job, CHOOSE(NOT NULL SELECT id AS agent FROM agent) FROM job

  CHECK no_overload (0 <= ALL (
    SELECT g.capacity - SUM(CASE WHEN d.agent = g.id THEN o.hours ELSE 0 END)
    FROM agent g JOIN offer o ON o.agent = g.id JOIN deal d ON d.job = o.job GROUP BY g.id, g.capacity))

  MINIMIZE total (SELECT SUM(price) FROM offer WHERE (job, agent) IN (SELECT job, agent FROM deal))
);
