-- Each job chooses its turn, and ends when all up to it are done.
CREATE SPECIFICATION tardiness (
  CREATE VIEW queue AS SELECT id, minutes, due, weight, CHOOSE(DISTINCT BETWEEN 1 TO COUNT(*) AS turn) FROM job

  CREATE VIEW done AS SELECT due, weight, (SELECT SUM(b.minutes) FROM queue b WHERE b.turn <= a.turn) AS ends FROM queue a

  MINIMIZE late (SELECT SUM(weight * (ends - due)) FROM done WHERE ends > due)
);
