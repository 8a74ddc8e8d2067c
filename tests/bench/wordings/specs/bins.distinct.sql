-- The fewest different bins.
CREATE SPECIFICATION bins (
  CREATE VIEW packed AS SELECT id, size, CHOOSE(NOT NULL SELECT id AS bin, capacity FROM bin) FROM item

  CHECK fits (NOT EXISTS (SELECT bin FROM packed GROUP BY bin, capacity HAVING SUM(size) > capacity))

  MINIMIZE used (SELECT COUNT(DISTINCT bin) FROM packed)
);
