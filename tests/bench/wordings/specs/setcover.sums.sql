-- The open sites of each town are added up.
CREATE SPECIFICATION setcover (
  CREATE VIEW depot AS SELECT id, price, CHOOSE(BOOLEAN AS built) FROM site

  CHECK served ((
    SELECT MIN(sites) FROM (
      SELECT SUM(p.built) AS sites FROM serves v JOIN depot p ON p.id = v.site GROUP BY v.town) per_town) >= 1)

  MINIMIZE total (SELECT SUM(price * built) FROM depot)
);
