-- The lowest last bin.
CREATE SPECIFICATION bins (
  CREATE VIEW packed AS SELECT id, size, CHOOSE(NOT NULL SELECT id AS bin FROM bin) FROM item

  CHECK fits ((SELECT MIN(capacity) FROM bin) >= ALL (SELECT SUM(size) FROM packed GROUP BY bin))

  MINIMIZE used (SELECT MAX(bin) FROM packed)
);
