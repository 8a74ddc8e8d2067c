-- Start times, so that the steps of a job keep their order and those on a machine do not overlap.
CREATE SPECIFICATION jobshop (
  CREATE VIEW timed AS
    SELECT job, n, machine, minutes, CHOOSE(NOT NULL BETWEEN 0 TO (SELECT minutes FROM horizon) AS begins) FROM step

  CHECK in_order (NOT EXISTS (
    SELECT * FROM timed a JOIN timed b ON b.job = a.job AND b.n = a.n + 1 WHERE b.begins < a.begins + a.minutes))
  CHECK one_at_a_time (NOT EXISTS (
    SELECT * FROM timed a JOIN timed b ON b.machine = a.machine AND a.job < b.job
    WHERE a.begins < b.begins + b.minutes AND b.begins < a.begins + a.minutes))

  MINIMIZE makespan (SELECT MAX(begins + minutes) FROM timed)
);
