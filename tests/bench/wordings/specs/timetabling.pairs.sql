-- Clashes are pairs of lectures, and the costs use CASE and subqueries.
CREATE SPECIFICATION timetabling (
  CREATE VIEW lesson AS
    SELECT course, n, CHOOSE(NOT NULL SELECT id AS slot FROM slot), CHOOSE(NOT NULL SELECT id AS room FROM room)
    FROM lecture

  CREATE VIEW held AS SELECT p.course, p.n, p.room, s.day, s.hour FROM lesson p JOIN slot s ON s.id = p.slot

  CHECK teachers (NOT EXISTS (
    SELECT * FROM lesson a JOIN course ca ON ca.id = a.course, lesson b JOIN course cb ON cb.id = b.course
    WHERE ca.teacher = cb.teacher AND a.slot = b.slot AND (a.course, a.n) < (b.course, b.n)))
  CHECK curricula (NOT EXISTS (
    SELECT * FROM curriculum qa JOIN curriculum qb ON qb.id = qa.id AND qa.course < qb.course
    JOIN lesson a ON a.course = qa.course JOIN lesson b ON b.course = qb.course WHERE a.slot = b.slot))
  CHECK rooms (NOT EXISTS (
    SELECT * FROM lesson a JOIN lesson b ON a.slot = b.slot AND a.room = b.room WHERE a.course <> b.course OR a.n <> b.n))
  CHECK absences (NOT EXISTS (SELECT * FROM lesson WHERE (course, slot) IN (SELECT course, slot FROM unavailable)))

  MINIMIZE seats (
    SELECT SUM(GREATEST(c.students - r.seats, 0)) FROM lesson p, course c, room r WHERE c.id = p.course AND r.id = p.room)
  MINIMIZE days (
    SELECT SUM(GREATEST(c.min_days - (SELECT COUNT(DISTINCT h.day) FROM held h WHERE h.course = c.id), 0))
    FROM course c) WEIGHT 5
  MINIMIZE lone (
    SELECT COUNT(*) FROM curriculum q JOIN held a ON a.course = q.course
    WHERE NOT EXISTS (
      SELECT * FROM curriculum o JOIN held b ON b.course = o.course
      WHERE o.id = q.id AND b.day = a.day AND (b.hour = a.hour - 1 OR b.hour = a.hour + 1))) WEIGHT 2
  MINIMIZE moving ((SELECT COUNT(DISTINCT course, room) FROM lesson) - (SELECT COUNT(DISTINCT course) FROM lecture))
);
