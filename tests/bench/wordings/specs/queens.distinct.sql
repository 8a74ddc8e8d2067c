-- All files differ, and so do the diagonals.
CREATE SPECIFICATION queens (
  CREATE VIEW queen AS SELECT id, CHOOSE(NOT NULL SELECT id AS file FROM line) FROM line

  CHECK all_differ (
    SELECT COUNT(DISTINCT file) = COUNT(*) AND COUNT(DISTINCT id + file) = COUNT(*) AND COUNT(DISTINCT id - file) = COUNT(*)
    FROM queen)
);
