-- No two queens share a rising diagonal or a falling one.
CREATE SPECIFICATION queens (
  CREATE VIEW queen AS SELECT id, CHOOSE(DISTINCT BETWEEN 1 TO COUNT(*) AS file) FROM line

  CHECK diagonals (NOT EXISTS (
    SELECT * FROM queen a, queen b WHERE a.id <> b.id AND (a.file + a.id = b.file + b.id OR a.file - a.id = b.file - b.id)))
);
