-- Start times, so that whenever a task starts, the crew is enough for all that run.
CREATE SPECIFICATION project (
  CREATE VIEW timed AS SELECT id, minutes, people, CHOOSE(NOT NULL BETWEEN 0 TO (SELECT horizon FROM site) AS begins) FROM task

  CHECK in_order (NOT EXISTS (
    SELECT * FROM waits w JOIN timed a ON a.id = w.earlier JOIN timed b ON b.id = w.later WHERE b.begins < a.begins + a.minutes))
  CHECK staffed (NOT EXISTS (
    SELECT a.id FROM timed a JOIN timed b ON b.begins <= a.begins AND a.begins < b.begins + b.minutes
    GROUP BY a.id HAVING SUM(b.people) > (SELECT crew FROM site)))

  MINIMIZE makespan (SELECT MAX(begins + minutes) FROM timed)
);
