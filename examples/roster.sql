-- A week's shift plan for a small bakery.
--
--   choosedb run examples/roster.sql

CREATE TABLE person (name VARCHAR(10) PRIMARY KEY, can_bake BOOLEAN NOT NULL, max_shifts INT NOT NULL);
INSERT INTO person VALUES
  ('Amara', TRUE, 5), ('Bruno', TRUE, 5), ('Chen', TRUE, 4),
  ('Dalia', FALSE, 5), ('Emil', FALSE, 5), ('Farah', FALSE, 4);

CREATE TABLE weekday (day INT PRIMARY KEY, label CHAR(3) NOT NULL);
INSERT INTO weekday VALUES (1, 'Mon'), (2, 'Tue'), (3, 'Wed'), (4, 'Thu'), (5, 'Fri'), (6, 'Sat'), (7, 'Sun');

-- How many people each shift needs. The shop closes at noon on Sunday.
CREATE TABLE demand (day INT, shift VARCHAR(5), people INT NOT NULL, PRIMARY KEY (day, shift));
INSERT INTO demand VALUES
  (1, 'early', 2), (2, 'early', 2), (3, 'early', 2), (4, 'early', 2), (5, 'early', 2), (6, 'early', 3), (7, 'early', 2),
  (1, 'late', 1), (2, 'late', 1), (3, 'late', 1), (4, 'late', 2), (5, 'late', 2), (6, 'late', 2);

CREATE TABLE holiday (name VARCHAR(10), day INT, PRIMARY KEY (name, day));
INSERT INTO holiday VALUES ('Amara', 1), ('Amara', 2), ('Emil', 5);

-- Days that people would rather have off.
CREATE TABLE wish (name VARCHAR(10), day INT, PRIMARY KEY (name, day));
INSERT INTO wish VALUES ('Bruno', 6), ('Bruno', 7), ('Chen', 3), ('Dalia', 6), ('Dalia', 4), ('Farah', 7), ('Emil', 1);

CREATE SPECIFICATION bakery (
  -- For each person and day, choose one of that day's shifts. NULL is a day off.
  CREATE VIEW roster AS
    SELECT p.name, p.can_bake, w.day, CHOOSE(SELECT d.shift FROM demand d WHERE d.day = w.day)
    FROM person p, weekday w

  CHECK shifts_filled (NOT EXISTS (
    SELECT d.day, d.shift FROM demand d
    WHERE d.people <> (SELECT COUNT(*) FROM roster r WHERE r.day = d.day AND r.shift = d.shift)))

  CHECK baker_each_morning (NOT EXISTS (
    SELECT w.label FROM weekday w
    WHERE NOT EXISTS (SELECT * FROM roster r WHERE r.day = w.day AND r.shift = 'early' AND r.can_bake)))

  CHECK within_contract (NOT EXISTS (
    SELECT p.name FROM person p JOIN roster r ON r.name = p.name
    GROUP BY p.name, p.max_shifts HAVING COUNT(r.shift) > p.max_shifts))

  CHECK holidays_kept (NOT EXISTS (
    SELECT r.name, r.day FROM roster r JOIN holiday h ON h.name = r.name AND h.day = r.day
    WHERE r.shift IS NOT NULL))

  CHECK no_early_after_late (NOT EXISTS (
    SELECT a.name, a.day FROM roster a JOIN roster b ON b.name = a.name AND b.day = a.day + 1
    WHERE a.shift = 'late' AND b.shift = 'early'))

  MINIMIZE wishes_denied (
    SELECT COUNT(r.shift) FROM roster r JOIN wish w ON w.name = r.name AND w.day = r.day) WEIGHT 3

  MINIMIZE shift_changes (
    SELECT COUNT(*) FROM roster a JOIN roster b ON b.name = a.name AND b.day = a.day + 1
    WHERE a.shift <> b.shift)
);

SOLVE bakery WITH (time_limit = 2, move_limit = 2000000);

SELECT name,
       COALESCE(MAX(CASE day WHEN 1 THEN shift END), '') AS Mon,
       COALESCE(MAX(CASE day WHEN 2 THEN shift END), '') AS Tue,
       COALESCE(MAX(CASE day WHEN 3 THEN shift END), '') AS Wed,
       COALESCE(MAX(CASE day WHEN 4 THEN shift END), '') AS Thu,
       COALESCE(MAX(CASE day WHEN 5 THEN shift END), '') AS Fri,
       COALESCE(MAX(CASE day WHEN 6 THEN shift END), '') AS Sat,
       COALESCE(MAX(CASE day WHEN 7 THEN shift END), '') AS Sun,
       COUNT(shift) AS shifts
FROM roster GROUP BY name ORDER BY name;

SHOW SCORE FOR bakery;
