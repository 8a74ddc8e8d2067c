-- Every edge is a good one.
CREATE SPECIFICATION colouring (
  CREATE VIEW paint AS SELECT id, CHOOSE(NOT NULL SELECT colour FROM palette) FROM node

  CHECK no_clash (
    SELECT MIN(x.colour <> y.colour) FROM edge e LEFT JOIN paint x ON x.id = e.a LEFT JOIN paint y ON y.id = e.b)
);
