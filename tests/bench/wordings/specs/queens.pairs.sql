-- No two queens are as many files apart as lines.
CREATE SPECIFICATION queens (
  CREATE VIEW queen AS SELECT id, CHOOSE(DISTINCT BETWEEN 1 TO COUNT(*) AS file) FROM line

  CHECK diagonals (NOT EXISTS (
    SELECT * FROM queen a JOIN queen b ON a.id < b.id WHERE ABS(a.file - b.file) = ABS(a.id - b.id)))
);
