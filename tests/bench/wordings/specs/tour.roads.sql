-- Each city chooses its turn, and a road counts where its ends follow each other.
CREATE SPECIFICATION tour (
  CREATE VIEW trip AS SELECT id, CHOOSE(DISTINCT BETWEEN 1 TO COUNT(*) AS turn) FROM city

  MINIMIZE total (
    SELECT SUM(CASE WHEN y.turn = x.turn + 1 THEN r.km
                    WHEN y.turn = 1 AND x.turn = (SELECT COUNT(*) FROM city) THEN r.km ELSE 0 END)
    FROM road r JOIN trip x ON x.id = r.a JOIN trip y ON y.id = r.b)
);
