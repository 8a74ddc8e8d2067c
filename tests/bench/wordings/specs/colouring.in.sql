-- No node has a colour that is IN those of its neighbours.
CREATE SPECIFICATION colouring (
  CREATE VIEW paint AS SELECT id, CHOOSE(NOT NULL SELECT colour FROM palette) FROM node

  CHECK no_clash (NOT EXISTS (
    SELECT x.id FROM paint x
    WHERE x.colour IN (SELECT y.colour FROM edge e JOIN paint y ON y.id = e.b WHERE e.a = x.id)))
);
