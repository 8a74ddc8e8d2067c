-- The peak of the people at work is at most the crew.
CREATE SPECIFICATION project (
  CREATE VIEW timed AS SELECT id, minutes, people, CHOOSE(NOT NULL BETWEEN 0 TO (SELECT horizon FROM site) AS begins) FROM task

  CREATE VIEW at_work AS
    SELECT (SELECT SUM(b.people) FROM timed b WHERE a.begins BETWEEN b.begins AND b.begins + b.minutes - 1) AS people FROM timed a

  CHECK in_order (NOT EXISTS (
    SELECT * FROM timed b
    WHERE b.begins < ANY (SELECT a.begins + a.minutes FROM waits w JOIN timed a ON a.id = w.earlier WHERE w.later = b.id)))
  CHECK staffed ((SELECT MAX(people) FROM at_work) <= (SELECT crew FROM site))

  MINIMIZE makespan (SELECT MAX(begins + minutes) FROM timed)
);
