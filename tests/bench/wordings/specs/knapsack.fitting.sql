-- The resources that are enough are all of them.
CREATE SPECIFICATION knapsack (
  CREATE VIEW bag AS SELECT id, profit, CHOOSE(BOOLEAN AS take) FROM item

  CHECK no_overload (NOT EXISTS (
    SELECT id FROM resource r WHERE NOT EXISTS (
      SELECT 1 FROM demand d JOIN bag b ON b.id = d.item WHERE d.resource = r.id HAVING SUM(d.amount * b.take) <= r.capacity)))

  MAXIMIZE total (SELECT SUM(profit) FROM bag WHERE take IS TRUE)
);
