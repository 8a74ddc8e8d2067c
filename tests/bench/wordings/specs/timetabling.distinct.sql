-- One choice of a room and a slot together, and clashes as COUNT(DISTINCT) against COUNT(*).
CREATE SPECIFICATION timetabling (
  CREATE VIEW lesson AS
    SELECT l.course, l.n, c.teacher, c.students, CHOOSE(
      DISTINCT SELECT s.id AS slot, s.day, s.hour, r.id AS room, r.seats FROM slot s, room r
      WHERE s.id NOT IN (SELECT slot FROM unavailable u WHERE u.course = l.course))
    FROM lecture l JOIN course c ON c.id = l.course

  CREATE VIEW busy AS
    SELECT q.id, p.day, p.hour, COUNT(*) AS lectures FROM curriculum q JOIN lesson p ON p.course = q.course
    GROUP BY q.id, p.day, p.hour

  CHECK teachers (NOT EXISTS (SELECT teacher FROM lesson GROUP BY teacher HAVING COUNT(DISTINCT slot) <> COUNT(*)))
  CHECK curricula ((SELECT MAX(lectures) FROM busy) <= 1)

  MINIMIZE seats (SELECT SUM(CASE WHEN students > seats THEN students - seats ELSE 0 END) FROM lesson)
  MINIMIZE days (
    SELECT SUM(GREATEST(c.min_days - d.days, 0))
    FROM course c JOIN (SELECT course, COUNT(DISTINCT day) AS days FROM lesson GROUP BY course) d ON d.course = c.id) WEIGHT 5
  MINIMIZE lone (
    SELECT SUM(b.lectures) FROM busy b
    LEFT JOIN busy x ON x.id = b.id AND x.day = b.day AND x.hour = b.hour - 1
    LEFT JOIN busy y ON y.id = b.id AND y.day = b.day AND y.hour = b.hour + 1
    WHERE x.id IS NULL AND y.id IS NULL) WEIGHT 2
  MINIMIZE moving (SELECT SUM(rooms - 1) FROM (SELECT COUNT(DISTINCT room) AS rooms FROM lesson GROUP BY course) per_course)
);
