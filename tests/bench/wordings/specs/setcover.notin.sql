-- No town is NOT IN the served ones.
CREATE SPECIFICATION setcover (
  CREATE VIEW depot AS SELECT id, price, CHOOSE(BOOLEAN AS built) FROM site

  CHECK served (NOT EXISTS (
    SELECT id FROM town WHERE id NOT IN (SELECT v.town FROM serves v, depot p WHERE p.id = v.site AND p.built = 1)))

  MINIMIZE total (SELECT SUM(CASE WHEN built THEN price END) FROM depot)
);
