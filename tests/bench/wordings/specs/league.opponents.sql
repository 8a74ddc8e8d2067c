-- Each team chooses an opponent and a ground for each week.
CREATE SPECIFICATION league (
  CREATE VIEW plays AS
    SELECT t.id AS team, w.id AS week, CHOOSE(NOT NULL SELECT id AS opponent FROM team o WHERE o.id <> t.id), CHOOSE(BOOLEAN AS at_home)
    FROM team t, week w

  CHECK mutual (NOT EXISTS (
    SELECT * FROM plays x JOIN plays y ON y.week = x.week AND y.team = x.opponent
    WHERE y.opponent <> x.team OR y.at_home = x.at_home))
  CHECK meets_all (NOT EXISTS (SELECT team FROM plays GROUP BY team HAVING COUNT(DISTINCT opponent) <> COUNT(*)))

  MINIMIZE breaks (
    SELECT SUM(at_home = earlier) FROM (SELECT at_home, LAG(at_home) OVER (PARTITION BY team ORDER BY week) AS earlier FROM plays) p)
);
