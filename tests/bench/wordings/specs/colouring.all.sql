-- Each colour differs from ALL those of the neighbours, and a flag says so for each node.
CREATE SPECIFICATION colouring (
  CREATE VIEW paint AS SELECT id, CHOOSE(NOT NULL SELECT colour FROM palette) FROM node

  CHECK no_clash (NOT EXISTS (
    SELECT * FROM paint x WHERE NOT x.colour <> ALL (SELECT y.colour FROM edge e JOIN paint y ON y.id = e.b WHERE e.a = x.id)))
);
