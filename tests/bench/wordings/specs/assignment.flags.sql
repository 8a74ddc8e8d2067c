-- A 0/1 row for each offer.
CREATE SPECIFICATION assignment (
  CREATE VIEW deal AS SELECT job, agent, price, hours, CHOOSE(BOOLEAN AS taken) FROM offer

  CHECK once (NOT EXISTS (SELECT job FROM deal GROUP BY job HAVING SUM(taken) <> 1))
  CHECK workload (NOT EXISTS (
    SELECT g.id FROM agent g WHERE (SELECT SUM(d.hours * d.taken) FROM deal d WHERE d.agent = g.id) > g.capacity))

  MINIMIZE total (SELECT SUM(price * taken) FROM deal)
);
