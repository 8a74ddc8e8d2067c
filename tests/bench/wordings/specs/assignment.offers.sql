-- Each job chooses a whole offer, and the greatest overload is at most 0.
CREATE SPECIFICATION assignment (
  CREATE VIEW deal AS
    SELECT j.id AS job, CHOOSE(NOT NULL SELECT o.agent, o.price, o.hours FROM offer o WHERE o.job = j.id) FROM job j

  CREATE VIEW workload AS SELECT agent, SUM(hours) AS hours FROM deal GROUP BY agent

  CHECK no_overload ((SELECT MAX(w.hours - g.capacity) FROM workload w JOIN agent g ON g.id = w.agent) <= 0)

  MINIMIZE total (SELECT SUM(price) FROM deal)
);
