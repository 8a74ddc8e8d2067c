-- The least sum of squared differences from an even share.
CREATE SPECIFICATION balance (
  CREATE VIEW given AS SELECT id, hours, CHOOSE(NOT NULL SELECT id AS worker FROM worker) FROM task

  CREATE VIEW loads AS SELECT w.id, (SELECT SUM(hours) FROM given WHERE worker = w.id) AS hours FROM worker w

  MINIMIZE squares (
    SELECT SUM(POW(hours - (SELECT SUM(hours) FROM task) DIV (SELECT COUNT(*) FROM worker), 2)) FROM loads)
);
