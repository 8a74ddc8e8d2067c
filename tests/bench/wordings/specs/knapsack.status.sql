-- A view labels each resource, and none may have the bad label.
CREATE SPECIFICATION knapsack (
  CREATE VIEW bag AS SELECT id, profit, CHOOSE(BOOLEAN AS take) FROM item

  CREATE VIEW report AS
    WITH used AS (SELECT resource, SUM(IF(take, amount, 0)) AS amount FROM demand JOIN bag ON id = item GROUP BY resource)
    SELECT r.id, CASE WHEN u.amount > r.capacity THEN 'over' ELSE 'fine' END AS verdict, u.amount > r.capacity AS is_over
    FROM resource r JOIN used u ON u.resource = r.id

  CHECK no_overload (NOT EXISTS (SELECT id FROM report WHERE is_over))

  MAXIMIZE total ((SELECT SUM(profit) FROM item) - (SELECT SUM(profit) FROM bag WHERE NOT take))
);
