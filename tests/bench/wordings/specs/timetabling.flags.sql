-- A 0/1 row for each lecture and slot, and another for each lecture and room.
CREATE SPECIFICATION timetabling (
  CREATE VIEW timed AS
    SELECT l.course, l.n, s.id AS slot, s.day, s.hour, CHOOSE(BOOLEAN AS x) FROM lecture l CROSS JOIN slot s
  CREATE VIEW placed AS
    SELECT l.course, l.n, r.id AS room, r.seats, CHOOSE(BOOLEAN AS y) FROM lecture l CROSS JOIN room r

  CREATE VIEW busy AS
    SELECT q.id, t.day, t.hour, SUM(t.x) AS lectures FROM curriculum q JOIN timed t ON t.course = q.course
    GROUP BY q.id, t.day, t.hour

  CHECK one_slot (NOT EXISTS (SELECT course, n FROM timed GROUP BY course, n HAVING SUM(x) <> 1))
  CHECK one_room (NOT EXISTS (SELECT course, n FROM placed GROUP BY course, n HAVING SUM(y) <> 1))
  CHECK teachers (NOT EXISTS (
    SELECT c.teacher, t.slot FROM timed t JOIN course c ON c.id = t.course GROUP BY c.teacher, t.slot HAVING SUM(t.x) > 1))
  CHECK curricula (NOT EXISTS (SELECT * FROM busy WHERE lectures > 1))
  CHECK rooms (NOT EXISTS (
    SELECT t.slot, p.room FROM timed t JOIN placed p ON p.course = t.course AND p.n = t.n
    GROUP BY t.slot, p.room HAVING SUM(t.x * p.y) > 1))
  CHECK absences ((SELECT SUM(t.x) FROM timed t JOIN unavailable u ON u.course = t.course AND u.slot = t.slot) = 0)

  MINIMIZE seats (SELECT SUM(p.y * GREATEST(c.students - p.seats, 0)) FROM placed p JOIN course c ON c.id = p.course)
  MINIMIZE days (
    SELECT SUM(GREATEST(c.min_days - (SELECT COUNT(DISTINCT day) FROM timed WHERE course = c.id AND x), 0))
    FROM course c) WEIGHT 5
  MINIMIZE lone (
    SELECT SUM(a.lectures) FROM busy a WHERE NOT EXISTS (
      SELECT * FROM busy b WHERE b.id = a.id AND b.day = a.day AND ABS(b.hour - a.hour) = 1 AND b.lectures > 0)) WEIGHT 2
  MINIMIZE moving (
    (SELECT COUNT(DISTINCT course, room) FROM placed WHERE y) - (SELECT COUNT(DISTINCT course) FROM lecture))
);
