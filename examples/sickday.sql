-- Someone calls in sick, one INSERT records it, and the roster repairs itself.
--
--   choosedb run examples/sickday.sql

CREATE TABLE nurse (name VARCHAR(10) PRIMARY KEY, max_shifts INT NOT NULL);
INSERT INTO nurse VALUES ('Amara', 4), ('Bruno', 4), ('Chen', 4), ('Dalia', 4);

CREATE TABLE shift (day INT, part VARCHAR(5), PRIMARY KEY (day, part));
INSERT INTO shift VALUES
  (1, 'early'), (1, 'late'), (2, 'early'), (2, 'late'), (3, 'early'), (3, 'late'),
  (4, 'early'), (4, 'late'), (5, 'early'), (5, 'late');

CREATE TABLE sick (name VARCHAR(10), day INT, PRIMARY KEY (name, day));

CREATE SPECIFICATION ward (
  CREATE VIEW roster AS
    SELECT s.day, s.part, CHOOSE(NOT NULL SELECT name FROM nurse) FROM shift s

  CHECK one_shift_a_day (NOT EXISTS (
    SELECT name, day FROM roster GROUP BY name, day HAVING COUNT(*) > 1))
  CHECK not_overworked (NOT EXISTS (
    SELECT n.name FROM nurse n JOIN roster r ON r.name = n.name
    GROUP BY n.name, n.max_shifts HAVING COUNT(*) > n.max_shifts))
  CHECK well_enough (NOT EXISTS (
    SELECT r.name, r.day FROM roster r JOIN sick s ON s.name = r.name AND s.day = r.day))
);

-- From here on the roster follows the data. AWAIT is needed only to read your own writes.
START SPECIFICATION ward WITH (move_limit = 100000);
AWAIT SPECIFICATION ward;
CREATE TABLE on_the_wall AS SELECT * FROM roster;
SELECT * FROM on_the_wall;

-- Whoever has the early shift on day 3 calls in sick. One colleague steps in, and nothing else moves.
INSERT INTO sick SELECT name, day FROM roster WHERE day = 3 AND part = 'early';
AWAIT SPECIFICATION ward;
CREATE TABLE swapped AS
  SELECT day, part, w.name AS was, r.name AS is_now
  FROM on_the_wall w JOIN roster r USING (day, part) WHERE r.name <> w.name;
SELECT * FROM swapped;

-- On day 5 all but Dalia are ill. No roster can work, so the last one stays, and the database says why.
INSERT INTO sick VALUES ('Amara', 5), ('Bruno', 5), ('Chen', 5);
AWAIT SPECIFICATION ward;
SHOW VIOLATIONS FOR ward;

-- Chen recovers in time.
DELETE FROM sick WHERE name = 'Chen' AND day = 5;
AWAIT SPECIFICATION ward;
SELECT * FROM roster WHERE day = 5;
