-- A pension fund puts four sums of money into four different companies, for the best expected gain.
--
--   choosedb run examples/portfolio.sql
--
-- Lines that start with "-->" show what the statement above them gives.

CREATE TABLE company (name VARCHAR(12) PRIMARY KEY, sector VARCHAR(10) NOT NULL, is_small BOOLEAN NOT NULL, gain DECIMAL(4, 3) NOT NULL);
INSERT INTO company VALUES
  ('Bytewright', 'software', TRUE, 0.142), ('Cloudberry', 'software', FALSE, 0.118), ('Dataloom', 'software', FALSE, 0.109),
  ('Galewind', 'energy', TRUE, 0.127), ('Hearthstone', 'energy', FALSE, 0.064), ('Tidewater', 'energy', FALSE, 0.071),
  ('Medlar', 'health', TRUE, 0.121), ('Nightingale', 'health', FALSE, 0.083),
  ('Oatfield', 'food', FALSE, 0.046), ('Quince', 'food', TRUE, 0.095);

CREATE TABLE lot (amount INT PRIMARY KEY);
INSERT INTO lot VALUES (40000), (30000), (20000), (10000);

CREATE SPECIFICATION fund (
  -- DISTINCT: no company is bought twice.
  CREATE VIEW purchase AS
    SELECT amount, CHOOSE(DISTINCT SELECT name FROM company) FROM lot

  CREATE VIEW holding AS
    SELECT p.amount, c.* FROM purchase p JOIN company c ON c.name = p.name

  CHECK half_in_a_sector (NOT EXISTS (
    SELECT sector FROM holding GROUP BY sector HAVING 2 * SUM(amount) > (SELECT SUM(amount) FROM lot)))
  CHECK a_third_in_small (
    3 * (SELECT SUM(amount) FROM holding WHERE is_small) <= (SELECT SUM(amount) FROM lot))

  MAXIMIZE gain (SELECT SUM(amount * gain) FROM holding)
);

-- "optimal" is a proof: no other purchase gains more.
--! only status, objective, bound
SOLVE fund;
--> status | objective | bound
--> optimal | 11280.000 | 11280.000

SELECT amount, name, sector, is_small FROM holding ORDER BY amount DESC;
--> amount | name | sector | is_small
--> 40000 | Cloudberry | software | 0
--> 30000 | Galewind | energy | 1
--> 20000 | Nightingale | health | 0
--> 10000 | Dataloom | software | 0
