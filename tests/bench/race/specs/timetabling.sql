CREATE SPECIFICATION timetabling (
  CREATE VIEW booking AS
    SELECT course, n,
           CHOOSE(NOT NULL SELECT id AS slot, day, hour FROM slot),
           CHOOSE(NOT NULL SELECT id AS room, seats FROM room)
    FROM lecture

  CREATE VIEW agenda AS
    SELECT curriculum.id AS curriculum, booking.slot, booking.day, booking.hour
    FROM booking JOIN curriculum ON curriculum.course = booking.course

  CREATE VIEW footprint AS
    SELECT course, COUNT(DISTINCT room) AS rooms_used, COUNT(DISTINCT day) AS days_used FROM booking GROUP BY course

  CHECK one_to_a_room (NOT EXISTS (
    SELECT slot, room FROM booking GROUP BY slot, room HAVING COUNT(*) > 1))
  CHECK one_to_a_curriculum (NOT EXISTS (
    SELECT slot, curriculum FROM agenda GROUP BY slot, curriculum HAVING COUNT(*) > 1))
  CHECK one_to_a_teacher (NOT EXISTS (
    SELECT booking.slot, course.teacher FROM course JOIN booking ON booking.course = course.id
    GROUP BY booking.slot, course.teacher HAVING COUNT(*) > 1))
  CHECK no_barred_slot (NOT EXISTS (
    SELECT booking.course, booking.n FROM unavailable
    JOIN booking ON booking.course = unavailable.course AND booking.slot = unavailable.slot))

  MINIMIZE room_capacity (
    SELECT SUM(GREATEST(course.students - booking.seats, 0)) FROM course JOIN booking ON booking.course = course.id)
  MINIMIZE room_stability (SELECT SUM(rooms_used - 1) FROM footprint)
  MINIMIZE working_days (
    SELECT SUM(GREATEST(course.min_days - footprint.days_used, 0))
    FROM course JOIN footprint ON footprint.course = course.id) WEIGHT 5
  MINIMIZE compactness (
    SELECT COUNT(*) FROM agenda mine WHERE NOT EXISTS (
      SELECT 1 FROM agenda beside
      WHERE beside.curriculum = mine.curriculum AND beside.day = mine.day AND ABS(beside.hour - mine.hour) = 1)) WEIGHT 2
);
