-- Sites are opened, and each client goes to the nearest.
CREATE SPECIFICATION facility (
  CREATE VIEW depot AS SELECT id, rent, CHOOSE(BOOLEAN AS is_open) FROM site

  CHECK some_site (EXISTS (SELECT * FROM depot WHERE is_open))

  MINIMIZE rent (SELECT SUM(rent) FROM depot WHERE is_open)
  MINIMIZE carriage (
    SELECT SUM(cost) FROM (
      SELECT MIN(v.cost) AS cost FROM delivery v JOIN depot d ON d.id = v.site WHERE d.is_open GROUP BY v.client) nearest)
);
