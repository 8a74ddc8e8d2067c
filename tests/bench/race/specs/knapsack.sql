CREATE SPECIFICATION knapsack (
  CREATE VIEW basket AS SELECT id AS item, profit, CHOOSE(BOOLEAN AS chosen) FROM item

  CHECK enough_of_each (NOT EXISTS (
    SELECT resource.id FROM basket
    JOIN demand ON demand.item = basket.item
    JOIN resource ON resource.id = demand.resource
    WHERE basket.chosen
    GROUP BY resource.id, resource.capacity HAVING SUM(demand.amount) > resource.capacity))

  MAXIMIZE earnings (SELECT SUM(profit) FROM basket WHERE chosen)
);
