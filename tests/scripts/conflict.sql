-- Why there is no solution: day 2 needs two of three people, and two are on leave.
CREATE TABLE person (name VARCHAR(5) PRIMARY KEY);
INSERT INTO person VALUES ('ann'), ('bo'), ('cy');
CREATE TABLE demand (day INT PRIMARY KEY, people INT);
INSERT INTO demand VALUES (1, 1), (2, 2), (3, 2);
CREATE TABLE away (name VARCHAR(5), day INT);
INSERT INTO away VALUES ('ann', 1), ('ann', 2), ('cy', 2), ('bo', 3);
CREATE SPECIFICATION week (
  CREATE VIEW duty AS SELECT p.name, d.day, CHOOSE(NOT NULL BETWEEN 0 TO 1 AS works) FROM person p, demand d
  CHECK rested (NOT EXISTS (SELECT name FROM duty GROUP BY name HAVING SUM(works) > 2))
  CHECK covered (NOT EXISTS (SELECT d.day FROM demand d WHERE d.people > (SELECT SUM(works) FROM duty u WHERE u.day = d.day)))
  CHECK on_leave (NOT EXISTS (SELECT u.name, u.day FROM duty u JOIN away a ON a.name = u.name AND a.day = u.day WHERE u.works = 1))
);
--! only status, violations, conflict
SOLVE week WITH (move_limit = 1000000);
--> status | violations | conflict
--> infeasible | 1 | covered, on_leave
SHOW VIOLATIONS FOR week;
--> element | cost | cause
--> covered | 1 | {"day":...2}
--> on_leave | 1 | {..."ann"...}
--> on_leave | 1 | {..."cy"...}

-- A state that is published with its violations shows its own.
--! only status, violations, conflict
SOLVE week WITH (accept_violations = TRUE, move_limit = 1000000);
--> status | violations | conflict
--> infeasible | 1 | covered, on_leave
--! only cost
SHOW VIOLATIONS FOR week;
--> cost
--> 1

DELETE FROM away WHERE name = 'cy';
--! only status, conflict
SOLVE week;
--> status | conflict
--> feasible | NULL

-- A shortage adds up what the check limits, and not its multiples too.
CREATE TABLE crew (name VARCHAR(9), grade INT, most INT, rate INT);
INSERT INTO crew VALUES ('Blue', 2, 6, 52), ('Green', 1, 22, 41), ('Red', 3, 30, 60);
CREATE TABLE visit (id INT, grade INT, hours INT);
INSERT INTO visit VALUES (1, 2, 7), (2, 3, 12), (3, 1, 9), (4, 1, 16), (5, 1, 5), (6, 2, 14);
CREATE SPECIFICATION visits (
  CREATE VIEW booking AS SELECT v.id, v.hours, CHOOSE(NOT NULL SELECT c.name FROM crew c WHERE c.grade >= v.grade) FROM visit v
  CREATE VIEW workload AS
    SELECT c.name, c.most, SUM(b.hours) AS booked, SUM(b.hours * c.rate) AS pay FROM booking b JOIN crew c USING (name) GROUP BY c.name, c.most
  CHECK within_hours (NOT EXISTS (SELECT name FROM workload WHERE booked > most))
  MINIMIZE wages (SELECT SUM(pay) FROM workload));
--! only status, conflict
SOLVE visits;
--> status | conflict
--> infeasible | within_hours
--> warning: check within_hours can never hold: the groups together need at least 63, but can have at most 6 + 22 + 30 = 58
