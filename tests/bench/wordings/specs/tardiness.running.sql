-- Each turn chooses its job, and a running sum gives the ends.
CREATE SPECIFICATION tardiness (
  CREATE VIEW queue AS SELECT t.id AS turn, CHOOSE(DISTINCT SELECT id, minutes, due, weight FROM job) FROM job t

  CREATE VIEW done AS SELECT due, weight, SUM(minutes) OVER (ORDER BY turn) AS ends FROM queue

  MINIMIZE late (SELECT SUM(weight * GREATEST(ends - due, 0)) FROM done)
);
