-- The chosen items are a set, which IN reads.
CREATE SPECIFICATION knapsack (
  CREATE VIEW bag AS SELECT id, CHOOSE(NOT NULL SELECT 'in' AS place UNION ALL SELECT 'out') FROM item

  CREATE VIEW inside AS SELECT id FROM bag WHERE place = 'in'

  CHECK no_overload ((
    SELECT COUNT(*) FROM resource r
    WHERE r.capacity < (SELECT SUM(amount) FROM demand WHERE resource = r.id AND item IN (SELECT id FROM inside))) = 0)

  MAXIMIZE total (SELECT SUM(profit) FROM item WHERE id IN (SELECT id FROM inside))
);
