-- A 0/1 row for each person, day and shift.
CREATE SPECIFICATION rostering (
  CREATE VIEW duty AS
    SELECT p.id AS staff, d.id AS day, s.id AS shift, s.minutes, CHOOSE(BOOLEAN AS x) FROM staff p, day d, shift s

  CREATE VIEW works AS SELECT staff, day, SUM(x) AS shifts FROM duty GROUP BY staff, day

  CHECK one_a_day (NOT EXISTS (SELECT * FROM works WHERE shifts > 1))
  CHECK holidays (NOT EXISTS (SELECT * FROM duty WHERE x AND (staff, day) IN (SELECT staff, day FROM holiday)))
  CHECK rest (NOT EXISTS (
    SELECT * FROM cannot_follow f JOIN duty a ON a.shift = f.earlier
    JOIN duty b ON b.shift = f.later AND b.staff = a.staff AND b.day = a.day + 1 WHERE a.x + b.x > 1))
  CHECK quotas (NOT EXISTS (
    SELECT * FROM quota q WHERE q.most < (SELECT SUM(x) FROM duty d WHERE d.staff = q.staff AND d.shift = q.shift)))
  CHECK hours (NOT EXISTS (
    SELECT p.id FROM staff p JOIN duty d ON d.staff = p.id GROUP BY p.id, p.min_minutes, p.max_minutes
    HAVING SUM(d.minutes * d.x) < p.min_minutes OR SUM(d.minutes * d.x) > p.max_minutes))
  CHECK long_runs (NOT EXISTS (
    SELECT * FROM staff p, day d WHERE p.max_run < (
      SELECT SUM(w.shifts) FROM works w WHERE w.staff = p.id AND w.day >= d.id AND w.day <= d.id + p.max_run)))
  CHECK short_runs (NOT EXISTS (
    SELECT * FROM staff p, works a, works b, works c
    WHERE a.staff = p.id AND b.staff = p.id AND c.staff = p.id AND b.day = a.day + 1
      AND c.day > b.day AND c.day <= a.day + p.min_run AND a.shifts = 0 AND b.shifts = 1 AND c.shifts = 0))
  CHECK short_breaks (NOT EXISTS (
    SELECT * FROM staff p, works a, works b, works c
    WHERE a.staff = p.id AND b.staff = p.id AND c.staff = p.id AND b.day = a.day + 1
      AND c.day > b.day AND c.day <= a.day + p.min_break AND a.shifts = 1 AND b.shifts = 0 AND c.shifts = 1))
  CHECK weekends (NOT EXISTS (
    SELECT * FROM staff p WHERE p.max_weekends < (
      SELECT COUNT(DISTINCT d.week) FROM duty u JOIN day d ON d.id = u.day WHERE u.staff = p.id AND u.x AND d.is_weekend)))

  MINIMIZE wishes (
    SELECT SUM(w.cost * IF(w.to_work, 1 - d.x, d.x))
    FROM wish w JOIN duty d ON d.staff = w.staff AND d.day = w.day AND d.shift = w.shift)
  MINIMIZE cover (
    SELECT SUM(CASE WHEN t.n < c.wanted THEN (c.wanted - t.n) * c.under_cost ELSE (t.n - c.wanted) * c.over_cost END)
    FROM cover c JOIN (SELECT day, shift, SUM(x) AS n FROM duty GROUP BY day, shift) t ON t.day = c.day AND t.shift = c.shift)
);
