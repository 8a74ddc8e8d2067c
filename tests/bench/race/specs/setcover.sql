CREATE SPECIFICATION setcover (
  CREATE VIEW network AS SELECT id AS site, price, CHOOSE(BOOLEAN AS built) FROM site

  CHECK nobody_left_out (NOT EXISTS (
    SELECT id FROM town WHERE NOT EXISTS (
      SELECT 1 FROM network JOIN serves ON serves.site = network.site
      WHERE network.built AND serves.town = town.id)))

  MINIMIZE outlay (SELECT SUM(price) FROM network WHERE built)
);
