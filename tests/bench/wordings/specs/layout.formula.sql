-- The walks are computed from the chosen coordinates.
CREATE SPECIFICATION layout (
  CREATE VIEW placed AS SELECT id, CHOOSE(DISTINCT SELECT x, y FROM spot) FROM machine

  MINIMIZE total (
    SELECT SUM(f.trips * (ABS(p.x - q.x) + ABS(p.y - q.y))) FROM flow f, placed p, placed q WHERE p.id = f.a AND q.id = f.b)
);
