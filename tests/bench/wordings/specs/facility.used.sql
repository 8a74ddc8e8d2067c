-- Each client chooses a site, and the sites in use cost their rent.
CREATE SPECIFICATION facility (
  CREATE VIEW served AS SELECT id, CHOOSE(NOT NULL SELECT id AS site FROM site) FROM client

  MINIMIZE rent (SELECT SUM(rent) FROM site WHERE id IN (SELECT site FROM served))
  MINIMIZE carriage (SELECT SUM(d.cost) FROM served s JOIN delivery d ON d.client = s.id AND d.site = s.site)
);
