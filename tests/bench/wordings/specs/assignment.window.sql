-- A window gives each job the load of its agent.
CREATE SPECIFICATION assignment (
  CREATE VIEW deal AS
    SELECT j.id, CHOOSE(NOT NULL SELECT agent, price, hours, capacity FROM offer JOIN agent ON agent = id WHERE job = j.id)
    FROM job j

  CHECK no_overload (NOT EXISTS (
    SELECT * FROM (SELECT id, capacity, SUM(hours) OVER (PARTITION BY agent) AS booked FROM deal) d WHERE booked > capacity))

  MINIMIZE total (SELECT SUM(price) FROM deal)
);
