-- Bins are opened by a choice of their own, and only an open one has room.
CREATE SPECIFICATION bins (
  CREATE VIEW packed AS SELECT id, size, CHOOSE(NOT NULL SELECT id AS bin FROM bin) FROM item
  CREATE VIEW opened AS SELECT id, capacity, CHOOSE(BOOLEAN AS is_open) FROM bin

  CHECK fits (NOT EXISTS (
    SELECT o.id FROM opened o JOIN packed p ON p.bin = o.id GROUP BY o.id, o.capacity, o.is_open
    HAVING SUM(p.size) > o.capacity * o.is_open))

  MINIMIZE used (SELECT SUM(is_open) FROM opened)
);
