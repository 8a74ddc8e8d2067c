-- An outer join finds the towns without an open site.
CREATE SPECIFICATION setcover (
  CREATE VIEW depot AS SELECT id, price, CHOOSE(BOOLEAN AS built) FROM site

  CHECK served (NOT EXISTS (
    SELECT t.id FROM town t LEFT JOIN (SELECT v.town FROM serves v JOIN depot d ON d.id = v.site WHERE d.built) s ON s.town = t.id
    WHERE s.town IS NULL))

  MINIMIZE total (SELECT SUM(price) FROM depot WHERE built)
);
