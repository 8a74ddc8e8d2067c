-- The fewest bins that hold something.
CREATE SPECIFICATION bins (
  CREATE VIEW packed AS SELECT id, size, CHOOSE(NOT NULL SELECT id AS bin FROM bin) FROM item

  CHECK fits (NOT EXISTS (
    SELECT b.id FROM bin b LEFT JOIN packed p ON p.bin = b.id GROUP BY b.id HAVING COALESCE(SUM(p.size), 0) > MAX(b.capacity)))

  MINIMIZE used (SELECT COUNT(*) FROM bin b WHERE EXISTS (SELECT 1 FROM packed p WHERE p.bin = b.id))
);
