-- A 0/1 row for each square.
CREATE SPECIFICATION queens (
  CREATE VIEW square AS SELECT a.id AS y, b.id AS x, CHOOSE(BOOLEAN AS queen) FROM line a, line b

  CHECK across (1 = ALL (SELECT SUM(queen) FROM square GROUP BY y))
  CHECK others (NOT EXISTS (
    SELECT x FROM square WHERE queen GROUP BY x HAVING COUNT(*) > 1
    UNION SELECT MIN(x) FROM square GROUP BY x + y HAVING SUM(queen) > 1
    UNION SELECT MIN(x) FROM square GROUP BY x - y HAVING SUM(queen) > 1))
);
