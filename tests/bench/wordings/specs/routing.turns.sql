-- Each customer chooses a van and a turn in its round, and no turn is skipped.
CREATE SPECIFICATION routing (
  CREATE VIEW visit AS
    SELECT id, kg, CHOOSE(
      DISTINCT SELECT v.id AS van, t.id AS turn FROM van v, customer t WHERE t.id <= v.capacity / (SELECT MIN(kg) FROM customer))
    FROM customer

  CHECK loads (NOT EXISTS (
    SELECT v.id FROM visit x JOIN van v ON v.id = x.van GROUP BY v.id, v.capacity HAVING SUM(x.kg) > v.capacity))
  CHECK no_gaps (NOT EXISTS (
    SELECT * FROM visit x WHERE x.turn > 1 AND NOT EXISTS (SELECT * FROM visit y WHERE y.van = x.van AND y.turn = x.turn - 1)))

  MINIMIZE outward (SELECT SUM(r.km) FROM visit x JOIN road r ON r.a = 0 AND r.b = x.id WHERE x.turn = 1)
  MINIMIZE onward (
    SELECT SUM(r.km) FROM visit x JOIN visit y ON y.van = x.van AND y.turn = x.turn + 1 JOIN road r ON r.a = x.id AND r.b = y.id)
  MINIMIZE homeward (
    SELECT SUM(r.km) FROM visit x JOIN road r ON r.a = x.id AND r.b = 0
    WHERE NOT EXISTS (SELECT * FROM visit y WHERE y.van = x.van AND y.turn = x.turn + 1))
);
