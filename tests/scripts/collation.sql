-- A selected literal yields its collation to a column's, in a specification as in ordinary SQL.
CREATE TABLE item (id INT PRIMARY KEY, tag VARCHAR(8) COLLATE utf8mb4_0900_ai_ci);
INSERT INTO item VALUES (1, 'cc'), (2, 'b');
CREATE SPECIFICATION tagged (
  CREATE VIEW v AS SELECT id, tag, CHOOSE(BOOLEAN AS take) FROM item
  CHECK (NOT EXISTS (SELECT 1 FROM v WHERE take AND tag NOT IN (SELECT 'Cc' FROM item)))
  MAXIMIZE (SELECT SUM(take) FROM v)
);
--! only status, objective
SOLVE tagged;
--> status | objective
--> optimal | 1
