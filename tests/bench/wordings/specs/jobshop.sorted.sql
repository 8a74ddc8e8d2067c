-- On each machine, in the order of the start times, a step waits for the one before.
CREATE SPECIFICATION jobshop (
  CREATE VIEW timed AS
    SELECT job, n, machine, minutes, CHOOSE(NOT NULL BETWEEN 0 TO (SELECT minutes FROM horizon) AS begins) FROM step

  CREATE VIEW waiting AS
    SELECT begins, LAG(begins + minutes) OVER (PARTITION BY machine ORDER BY begins) AS machine_free,
           MAX(begins + minutes) OVER (PARTITION BY job ORDER BY n ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS job_free
    FROM timed

  CHECK in_turn (NOT EXISTS (SELECT * FROM waiting WHERE begins < machine_free OR begins < job_free))

  MINIMIZE makespan (SELECT begins + minutes AS ends FROM timed ORDER BY ends DESC LIMIT 1)
);
