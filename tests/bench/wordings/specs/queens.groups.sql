-- One queen in each line and file, and at most one on a diagonal.
CREATE SPECIFICATION queens (
  CREATE VIEW queen AS SELECT id, CHOOSE(DISTINCT BETWEEN 1 TO COUNT(*) AS file) FROM line

  CHECK rising (NOT EXISTS (SELECT 1 FROM queen GROUP BY id + file HAVING COUNT(*) > 1))
  CHECK falling (NOT EXISTS (SELECT 1 FROM queen GROUP BY id - file HAVING COUNT(*) > 1))
);
