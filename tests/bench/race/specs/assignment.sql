CREATE SPECIFICATION assignment (
  CREATE VIEW allotment AS SELECT id AS job, CHOOSE(NOT NULL SELECT id AS agent FROM agent) FROM job

  CREATE VIEW accepted AS
    SELECT offer.agent, offer.price, offer.hours
    FROM offer JOIN allotment ON allotment.job = offer.job AND allotment.agent = offer.agent

  CHECK nobody_overloaded (NOT EXISTS (
    SELECT agent.id FROM agent JOIN accepted ON accepted.agent = agent.id
    GROUP BY agent.id, agent.capacity HAVING SUM(accepted.hours) > agent.capacity))

  MINIMIZE bill (SELECT SUM(price) FROM accepted)
);
