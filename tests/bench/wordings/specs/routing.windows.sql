-- Each customer chooses a van and a place in one order of all, and LAG finds the stop before.
CREATE SPECIFICATION routing (
  CREATE VIEW visit AS
    SELECT id, kg, CHOOSE(NOT NULL SELECT id AS van, capacity FROM van), CHOOSE(DISTINCT BETWEEN 1 TO COUNT(*) AS turn)
    FROM customer

  CREATE VIEW leg AS
    SELECT id, LAG(id, 1, 0) OVER (PARTITION BY van ORDER BY turn) AS origin,
           LEAD(id) OVER (PARTITION BY van ORDER BY turn) IS NULL AS is_last
    FROM visit

  CHECK loads (NOT EXISTS (SELECT van FROM visit GROUP BY van, capacity HAVING SUM(kg) > capacity))

  MINIMIZE onward (SELECT SUM(r.km) FROM leg l JOIN road r ON r.a = l.origin AND r.b = l.id)
  MINIMIZE homeward (SELECT SUM(r.km) FROM leg l JOIN road r ON r.a = l.id AND r.b = 0 WHERE l.is_last)
);
