-- Two nodes of one colour have no edge between them, in either direction.
CREATE SPECIFICATION colouring (
  CREATE VIEW paint AS SELECT id, CHOOSE(NOT NULL SELECT colour FROM palette) FROM node

  CHECK no_clash (NOT EXISTS (
    SELECT * FROM paint x JOIN paint y ON x.colour = y.colour AND x.id < y.id
    JOIN edge e ON (e.a = x.id AND e.b = y.id) OR (e.a = y.id AND e.b = x.id)))
);
