-- Scalar subqueries fetch the colours, and the clashes are counted.
CREATE SPECIFICATION colouring (
  CREATE VIEW paint AS SELECT id, CHOOSE(NOT NULL SELECT colour FROM palette) FROM node

  CHECK no_clash ((
    SELECT SUM(CASE WHEN (SELECT colour FROM paint WHERE id = e.a) = (SELECT colour FROM paint WHERE id = e.b)
               THEN 1 ELSE 0 END)
    FROM edge e) = 0)
);
