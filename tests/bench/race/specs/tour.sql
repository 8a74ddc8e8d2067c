CREATE SPECIFICATION tour (
  CREATE VIEW visit AS SELECT id AS city, CHOOSE(DISTINCT BETWEEN 1 TO COUNT(*) AS turn) FROM city

  MINIMIZE driven (
    SELECT SUM(road.km) FROM road
    JOIN visit here ON here.city = road.a
    JOIN visit there ON there.city = road.b
    WHERE there.turn = here.turn % (SELECT COUNT(*) FROM city) + 1)
);
