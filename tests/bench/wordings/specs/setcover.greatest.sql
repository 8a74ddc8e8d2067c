-- The greatest flag among each town's sites is 1.
CREATE SPECIFICATION setcover (
  CREATE VIEW depot AS SELECT id, price, CHOOSE(BOOLEAN AS built) FROM site

  CHECK served (NOT EXISTS (SELECT v.town FROM serves v JOIN depot d ON d.id = v.site GROUP BY v.town HAVING MAX(d.built) = 0))

  MINIMIZE total (SELECT SUM(price) FROM depot WHERE built <> 0)
);
