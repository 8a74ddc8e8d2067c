-- Products with the flag, and the overloads added up.
CREATE SPECIFICATION knapsack (
  CREATE VIEW bag AS SELECT id, profit, CHOOSE(NOT NULL BETWEEN 0 TO 1 AS copies) FROM item

  CREATE VIEW consumed AS
    SELECT d.resource, SUM(d.amount * b.copies) AS amount FROM demand d JOIN bag b ON b.id = d.item GROUP BY d.resource

  CHECK no_overload (
    (SELECT SUM(GREATEST(c.amount - r.capacity, 0)) FROM consumed c JOIN resource r ON r.id = c.resource) = 0)

  MAXIMIZE total (SELECT SUM(profit * copies) FROM bag)
);
