-- Quadratic assignment: each machine gets a spot, and the walks are looked up by two chosen keys.
CREATE SPECIFICATION layout (
  CREATE VIEW placed AS SELECT id, CHOOSE(DISTINCT SELECT id AS spot FROM spot) FROM machine

  MINIMIZE total (
    SELECT SUM(f.trips * w.metres) FROM flow f
    JOIN placed p ON p.id = f.a JOIN placed q ON q.id = f.b JOIN walk w ON w.a = p.spot AND w.b = q.spot)
);
