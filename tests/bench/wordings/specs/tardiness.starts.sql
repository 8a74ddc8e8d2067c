-- Start times on one machine, with the least weighted lateness.
CREATE SPECIFICATION tardiness (
  CREATE VIEW timed AS
    SELECT id, minutes, due, weight, CHOOSE(NOT NULL BETWEEN 0 TO (SELECT SUM(minutes) FROM job) AS begins) FROM job

  CHECK one_at_a_time (NOT EXISTS (
    SELECT * FROM timed a JOIN timed b ON a.id < b.id
    WHERE NOT (a.begins + a.minutes <= b.begins OR b.begins + b.minutes <= a.begins)))

  MINIMIZE late (SELECT SUM(weight * GREATEST(begins + minutes - due, 0)) FROM timed)
);
