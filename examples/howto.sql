-- How-to analysis: what is the least change to the data that gives a report the result we want?
-- Here, the smallest new order that lifts a northern shop to the gold tier of a supplier.
--
--   choosedb run examples/howto.sql
--
-- Lines that start with "-->" show what the statement above them gives.

CREATE TABLE shop (id INT PRIMARY KEY, town VARCHAR(12) NOT NULL, region VARCHAR(5) NOT NULL, shelf_space INT NOT NULL);
INSERT INTO shop VALUES
  (11, 'Ashby', 'north', 60), (14, 'Birkdale', 'north', 150), (23, 'Corran', 'north', 240),
  (31, 'Dunmere', 'south', 300), (38, 'Elmstead', 'south', 90);

CREATE TABLE past_order (shop INT NOT NULL, crates INT NOT NULL);
INSERT INTO past_order VALUES (11, 500), (11, 420), (14, 610), (14, 255), (23, 330), (23, 450), (31, 700), (31, 290), (38, 120);

CREATE TABLE tier (name VARCHAR(6) PRIMARY KEY, crates INT NOT NULL);
INSERT INTO tier VALUES ('silver', 500), ('gold', 1000);

CREATE SPECIFICATION reach_gold (
  -- With no FROM, this is one row of unknowns.
  CREATE VIEW new_order AS
    SELECT CHOOSE(NOT NULL SELECT id AS shop FROM shop), CHOOSE(NOT NULL BETWEEN 0 TO 1000 AS crates)

  -- The table as it would be with that row.
  CREATE VIEW every_order AS
    SELECT shop, crates FROM past_order UNION ALL SELECT shop, crates FROM new_order

  CHECK fits_the_shelves (NOT EXISTS (
    SELECT s.town FROM new_order n JOIN shop s ON s.id = n.shop WHERE n.crates > s.shelf_space))
  CHECK gold_in_the_north (EXISTS (
    SELECT s.id FROM shop s JOIN every_order o ON o.shop = s.id WHERE s.region = 'north'
    GROUP BY s.id HAVING SUM(o.crates) >= (SELECT crates FROM tier WHERE name = 'gold')))

  MINIMIZE crates (SELECT crates FROM new_order)
);

-- Ashby lacks only 80 crates, but has no room for them.
--! only status, objective
SOLVE reach_gold;
--> status | objective
--> optimal | 135

SELECT s.town, n.crates FROM new_order n JOIN shop s ON s.id = n.shop;
--> town | crates
--> Birkdale | 135

-- If the supplier raises the bar, there is no way, and conflict names the rules that clash.
UPDATE tier SET crates = 1100 WHERE name = 'gold';
--! only status, conflict
SOLVE reach_gold;
--> status | conflict
--> infeasible | fits_the_shelves, gold_in_the_north
