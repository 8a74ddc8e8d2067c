-- Each spot gets a machine, and scalar subqueries fetch the flows.
CREATE SPECIFICATION layout (
  CREATE VIEW placed AS SELECT id, CHOOSE(DISTINCT SELECT id AS machine FROM machine) FROM spot

  MINIMIZE total (
    SELECT SUM(w.metres * COALESCE((SELECT trips FROM flow WHERE a = p.machine AND b = q.machine), 0))
    FROM walk w JOIN placed p ON p.id = w.a JOIN placed q ON q.id = w.b)
);
