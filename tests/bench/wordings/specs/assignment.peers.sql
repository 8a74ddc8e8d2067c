-- Each job, with all that share its agent, fits that agent.
CREATE SPECIFICATION assignment (
  CREATE VIEW deal AS
    SELECT j.id, CHOOSE(NOT NULL SELECT agent, price, hours FROM offer WHERE job = j.id) FROM job j

  CHECK no_overload (NOT EXISTS (
    SELECT * FROM deal d
    WHERE (SELECT SUM(hours) FROM deal o WHERE o.agent = d.agent) > (SELECT capacity FROM agent WHERE id = d.agent)))

  MINIMIZE total (SELECT SUM(price) FROM deal)
);
