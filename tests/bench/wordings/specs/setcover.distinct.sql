-- As many different towns are served as there are towns.
CREATE SPECIFICATION setcover (
  CREATE VIEW depot AS SELECT id, price, CHOOSE(BOOLEAN AS built) FROM site

  CHECK served (
    (SELECT COUNT(DISTINCT town) FROM serves WHERE site IN (SELECT id FROM depot WHERE built))
    = (SELECT COUNT(*) FROM town))

  MINIMIZE total (SELECT SUM(IF(built, price, 0)) FROM depot)
);
