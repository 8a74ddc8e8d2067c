-- Each city chooses its turn, and LEAD gives the next city, or else FIRST_VALUE the first.
CREATE SPECIFICATION tour (
  CREATE VIEW trip AS SELECT id, CHOOSE(DISTINCT BETWEEN 1 TO COUNT(*) AS turn) FROM city

  CREATE VIEW leg AS
    SELECT id, COALESCE(LEAD(id) OVER (ORDER BY turn), FIRST_VALUE(id) OVER (ORDER BY turn)) AS next_city FROM trip

  MINIMIZE total (SELECT SUM(r.km) FROM leg l JOIN road r ON r.a = l.id AND r.b = l.next_city)
);
