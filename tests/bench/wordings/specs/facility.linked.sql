-- Sites are opened, and clients choose among the open ones.
CREATE SPECIFICATION facility (
  CREATE VIEW depot AS SELECT id, rent, CHOOSE(BOOLEAN AS is_open) FROM site
  CREATE VIEW served AS SELECT c.id, CHOOSE(NOT NULL SELECT site, cost FROM delivery WHERE client = c.id) FROM client c

  CHECK only_open (NOT EXISTS (SELECT * FROM served s JOIN depot d ON d.id = s.site WHERE NOT d.is_open))

  MINIMIZE total ((SELECT SUM(rent * is_open) FROM depot) + (SELECT SUM(cost) FROM served))
);
