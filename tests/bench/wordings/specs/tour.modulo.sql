-- A road counts where its ends are one turn apart, around the clock.
CREATE SPECIFICATION tour (
  CREATE VIEW trip AS SELECT id, CHOOSE(DISTINCT BETWEEN 0 TO COUNT(*) - 1 AS turn) FROM city

  MINIMIZE total (
    SELECT SUM(r.km) FROM road r JOIN trip x ON x.id = r.a JOIN trip y ON y.id = r.b
    WHERE r.a < r.b AND ABS(x.turn - y.turn) IN (1, (SELECT COUNT(*) FROM city) - 1))
);
