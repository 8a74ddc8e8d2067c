-- Rows meet on a value, and the first operand lacks the first of the values. No search may stumble before its first state.
CREATE TABLE item (id INT PRIMARY KEY, grp INT, size INT, price DECIMAL(6, 2), tag VARCHAR(8) COLLATE utf8mb4_0900_ai_ci, ratio DOUBLE, due DATE);
INSERT INTO item VALUES (1, 2, 2, 1.00, 'A', -1.5e0, NULL), (2, 3, 1, -1.10, '', 3e0, DATE('2026-01-02')), (3, 2, 7, 3, NULL, 1e0, DATE('2026-01-01'));
CREATE TABLE slot (id INT PRIMARY KEY, cap INT, cost DECIMAL(6, 2), tag VARCHAR(8) COLLATE utf8mb4_0900_ai_ci, opens DATE);
INSERT INTO slot VALUES (1, 0, 1.00, 'A', DATE('2025-12-31')), (2, 4, 1.00, 'a', DATE('2026-01-01')), (3, 1, 2.5, '', DATE('2026-02-01'));
CREATE SPECIFICATION s (
  CREATE VIEW v AS SELECT i.grp AS id, i.grp, i.size, i.price, i.tag, i.ratio, CHOOSE(NULL SELECT s.id AS pick, s.cap, s.cost, s.tag AS label, s.opens FROM slot s) FROM item i
  CHECK (NOT EXISTS (SELECT 1 FROM v a, v b WHERE a.cost = b.cost AND a.grp = b.grp))
  MAXIMIZE (SELECT COUNT(*) FROM v a, v b WHERE a.opens = b.opens AND a.tag < b.tag) WEIGHT 0.5
);
--! only status
SOLVE s WITH (algorithm = 'annealing', move_limit = 1000, time_limit = 600);
--> status
--> feasible
--> warning: ...is NULL in every row...
