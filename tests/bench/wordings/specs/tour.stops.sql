-- Each stop chooses its city.
CREATE SPECIFICATION tour (
  CREATE VIEW trip AS
    SELECT s.stop, CHOOSE(DISTINCT SELECT id AS city FROM city)
    FROM (SELECT ROW_NUMBER() OVER (ORDER BY id) AS stop FROM city) s

  MINIMIZE total (
    SELECT SUM(r.km) FROM trip x, trip y, road r
    WHERE (y.stop = x.stop + 1 OR y.stop = 1 AND x.stop = (SELECT COUNT(*) FROM city))
      AND r.a = x.city AND r.b = y.city)
);
