-- LEAD gives the next city, and the way home is an objective of its own.
CREATE SPECIFICATION tour (
  CREATE VIEW trip AS
    SELECT s.stop, CHOOSE(DISTINCT SELECT id AS city FROM city)
    FROM (SELECT ROW_NUMBER() OVER (ORDER BY id) AS stop FROM city) s

  CREATE VIEW leg AS SELECT city, LEAD(city) OVER (ORDER BY stop) AS next_city FROM trip

  MINIMIZE outward (SELECT SUM(r.km) FROM leg l JOIN road r ON r.a = l.city AND r.b = l.next_city)
  MINIMIZE home (
    SELECT km FROM road
    WHERE a = (SELECT city FROM trip ORDER BY stop DESC LIMIT 1) AND b = (SELECT city FROM trip ORDER BY stop LIMIT 1))
);
