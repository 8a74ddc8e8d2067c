-- The busiest worker comes first in an ORDER BY.
CREATE SPECIFICATION balance (
  CREATE VIEW given AS SELECT id, hours, CHOOSE(NOT NULL SELECT id AS worker FROM worker) FROM task

  MINIMIZE excess (
    (SELECT SUM(hours) FROM given GROUP BY worker ORDER BY SUM(hours) DESC LIMIT 1)
    - (SELECT SUM(hours) FROM task) DIV (SELECT COUNT(*) FROM worker))
);
