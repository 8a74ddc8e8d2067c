-- The busiest worker has as little as possible above an even share.
CREATE SPECIFICATION balance (
  CREATE VIEW given AS SELECT id, hours, CHOOSE(NOT NULL SELECT id AS worker FROM worker) FROM task

  MINIMIZE excess (
    (SELECT MAX(hours) FROM (SELECT SUM(hours) AS hours FROM given GROUP BY worker) loads)
    - (SELECT SUM(hours) FROM task) DIV (SELECT COUNT(*) FROM worker))
);
