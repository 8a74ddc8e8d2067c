-- Each pair of teams chooses a week and a host. A break is two home games or two away games in a row.
CREATE SPECIFICATION league (
  CREATE VIEW game AS
    SELECT a.id AS a, b.id AS b, CHOOSE(NOT NULL SELECT id AS week FROM week), CHOOSE(BOOLEAN AS a_hosts)
    FROM team a JOIN team b ON a.id < b.id

  CREATE VIEW plays AS SELECT a AS team, week, a_hosts AS at_home FROM game UNION ALL SELECT b, week, 1 - a_hosts FROM game

  CHECK once_a_week (NOT EXISTS (SELECT team, week FROM plays GROUP BY team, week HAVING COUNT(*) > 1))

  MINIMIZE breaks (
    SELECT COUNT(*) FROM plays x JOIN plays y ON y.team = x.team AND y.week = x.week + 1 AND y.at_home = x.at_home)
);
