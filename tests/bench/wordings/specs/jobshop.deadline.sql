-- The makespan is chosen too, and an overlap is a start that is later than the earlier end.
CREATE SPECIFICATION jobshop (
  CREATE VIEW timed AS
    SELECT job, n, machine, minutes, CHOOSE(NOT NULL BETWEEN 0 TO (SELECT minutes FROM horizon) AS begins) FROM step
  CREATE VIEW finish AS SELECT CHOOSE(NOT NULL BETWEEN 0 TO (SELECT minutes FROM horizon) AS deadline)

  CREATE VIEW spans AS SELECT job, n, machine, begins, begins + minutes AS ends FROM timed

  CHECK in_order (NOT EXISTS (
    SELECT * FROM (SELECT begins, LAG(ends) OVER (PARTITION BY job ORDER BY n) AS ready FROM spans) s WHERE begins < ready))
  CHECK one_at_a_time ((
    SELECT COUNT(*) FROM spans a, spans b
    WHERE a.machine = b.machine AND a.job <> b.job AND GREATEST(a.begins, b.begins) < LEAST(a.ends, b.ends)) = 0)
  CHECK in_time ((SELECT MAX(ends) FROM spans) <= (SELECT deadline FROM finish))

  MINIMIZE makespan (SELECT deadline FROM finish)
);
