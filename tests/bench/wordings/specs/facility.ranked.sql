-- Each client goes to the open site that ranks first for it.
CREATE SPECIFICATION facility (
  CREATE VIEW depot AS SELECT id, rent, CHOOSE(BOOLEAN AS is_open) FROM site

  CHECK some_site ((SELECT SUM(is_open) FROM depot) >= 1)

  MINIMIZE rent (SELECT SUM(rent) FROM depot WHERE is_open)
  MINIMIZE carriage (
    SELECT SUM(cost) FROM (
      SELECT v.cost, ROW_NUMBER() OVER (PARTITION BY v.client ORDER BY v.cost, v.site) AS place
      FROM delivery v JOIN depot d ON d.id = v.site WHERE d.is_open) ranked
    WHERE place = 1)
);
