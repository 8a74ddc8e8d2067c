-- Both ends of each edge in one list, with two different colours among them.
CREATE SPECIFICATION colouring (
  CREATE VIEW paint AS SELECT id, CHOOSE(NOT NULL SELECT colour FROM palette) FROM node

  CHECK no_clash (NOT EXISTS (
    SELECT e.a, e.b FROM edge e JOIN paint p ON p.id IN (e.a, e.b) GROUP BY e.a, e.b HAVING COUNT(DISTINCT p.colour) < 2))
);
