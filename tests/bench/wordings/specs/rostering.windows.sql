-- A day off is a shift like the others, and window functions look along each person's days.
CREATE SPECIFICATION rostering (
  CREATE VIEW duty AS
    SELECT p.id AS staff, d.id AS day, d.week, d.is_weekend,
           CHOOSE(NOT NULL SELECT id AS shift, minutes FROM shift UNION ALL SELECT '-', 0)
    FROM staff p, day d

  CREATE VIEW line AS
    SELECT staff, day, shift, shift <> '-' AS works,
           LAG(shift) OVER (PARTITION BY staff ORDER BY day) AS day_before,
           SUM(shift <> '-') OVER (PARTITION BY staff ORDER BY day) AS days_so_far
    FROM duty

  CHECK holidays ((
    SELECT COUNT(*) FROM holiday h WHERE (SELECT shift FROM duty d WHERE d.staff = h.staff AND d.day = h.day) <> '-') = 0)
  CHECK rest (NOT EXISTS (SELECT * FROM line WHERE (day_before, shift) IN (SELECT earlier, later FROM cannot_follow)))
  CHECK quotas (NOT EXISTS (
    SELECT q.staff, q.shift FROM quota q JOIN duty d ON d.staff = q.staff
    GROUP BY q.staff, q.shift, q.most HAVING SUM(d.shift = q.shift) > q.most))
  CHECK hours (NOT EXISTS (
    SELECT * FROM staff p
    WHERE NOT (SELECT SUM(minutes) FROM duty WHERE staff = p.id) BETWEEN p.min_minutes AND p.max_minutes))
  CHECK long_runs (NOT EXISTS (
    SELECT * FROM staff p JOIN line a ON a.staff = p.id JOIN line b ON b.staff = p.id AND b.day = a.day + p.max_run
    WHERE b.days_so_far - a.days_so_far + a.works > p.max_run))
  CHECK short_stretches (NOT EXISTS (
    SELECT * FROM staff p JOIN line a ON a.staff = p.id
    WHERE a.works <> (a.day_before <> '-') AND EXISTS (
      SELECT * FROM line b WHERE b.staff = p.id AND b.works <> a.works
        AND b.day > a.day AND b.day < a.day + IF(a.works, p.min_run, p.min_break))))
  CHECK weekends (NOT EXISTS (
    SELECT p.id FROM staff p JOIN (
      SELECT staff, week, MAX(shift <> '-') AS worked FROM duty WHERE is_weekend GROUP BY staff, week) w ON w.staff = p.id
    GROUP BY p.id, p.max_weekends HAVING SUM(w.worked) > p.max_weekends))

  MINIMIZE wishes (
    SELECT SUM(w.cost) FROM wish w
    WHERE w.to_work <> (EXISTS (SELECT * FROM duty d WHERE d.staff = w.staff AND d.day = w.day AND d.shift = w.shift)))
  MINIMIZE cover (
    SELECT SUM(GREATEST(under_cost * (wanted - n), over_cost * (n - wanted))) FROM (
      SELECT c.*, (SELECT COUNT(*) FROM duty d WHERE d.day = c.day AND d.shift = c.shift) AS n FROM cover c) filled)
);
