-- No agent is booked to more than its full capacity, as a share.
CREATE SPECIFICATION assignment (
  CREATE VIEW deal AS SELECT id AS job, CHOOSE(SELECT id AS agent FROM agent) FROM job

  CREATE VIEW booked AS
    SELECT g.id, SUM(o.hours) / g.capacity AS share FROM deal d JOIN offer o USING (job, agent) JOIN agent g ON g.id = d.agent
    GROUP BY g.id

  CHECK all_placed ((SELECT COUNT(agent) FROM deal) = (SELECT COUNT(*) FROM job))
  CHECK no_overload (NOT EXISTS (SELECT * FROM booked WHERE share > 1))

  MINIMIZE total (SELECT SUM((SELECT price FROM offer o WHERE o.job = d.job AND o.agent = d.agent LIMIT 1)) FROM deal d)
);
