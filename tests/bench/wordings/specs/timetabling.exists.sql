-- No lecture has another one that clashes with it.
CREATE SPECIFICATION timetabling (
  CREATE VIEW lesson AS
    SELECT l.course, l.n, c.teacher, c.students, c.min_days,
           CHOOSE(NOT NULL SELECT DISTINCT day FROM slot), CHOOSE(NOT NULL SELECT DISTINCT hour FROM slot),
           CHOOSE(NOT NULL SELECT id AS room, seats FROM room)
    FROM lecture l JOIN course c ON c.id = l.course

  CREATE VIEW visit AS SELECT q.id, l.day, l.hour FROM curriculum q JOIN lesson l USING (course)

  CHECK teachers (NOT EXISTS (
    SELECT * FROM lesson a WHERE EXISTS (
      SELECT * FROM lesson b
      WHERE b.teacher = a.teacher AND b.day = a.day AND b.hour = a.hour AND NOT (b.course = a.course AND b.n = a.n))))
  CHECK curricula (NOT EXISTS (
    SELECT * FROM visit a WHERE (SELECT COUNT(*) FROM visit b WHERE (b.id, b.day, b.hour) = (a.id, a.day, a.hour)) > 1))
  CHECK rooms ((SELECT COUNT(*) FROM (SELECT DISTINCT room, day, hour FROM lesson) taken) = (SELECT COUNT(*) FROM lecture))
  CHECK absences (NOT EXISTS (
    SELECT course, day, hour FROM lesson INTERSECT SELECT u.course, s.day, s.hour FROM unavailable u JOIN slot s ON s.id = u.slot))

  MINIMIZE seats (SELECT SUM(students - LEAST(students, seats)) FROM lesson)
  MINIMIZE days (
    SELECT SUM(missing) FROM (SELECT MAX(min_days) - COUNT(DISTINCT day) AS missing FROM lesson GROUP BY course) m
    WHERE missing > 0) WEIGHT 5
  MINIMIZE lone (
    SELECT COUNT(*) FROM visit a
    WHERE (a.id, a.day, a.hour - 1) NOT IN (SELECT * FROM visit) AND (a.id, a.day, a.hour + 1) NOT IN (SELECT * FROM visit)) WEIGHT 2
  MINIMIZE moving (
    (SELECT COUNT(*) FROM (SELECT course, room FROM lesson GROUP BY course, room) u) - (SELECT COUNT(DISTINCT course) FROM lecture))
);
