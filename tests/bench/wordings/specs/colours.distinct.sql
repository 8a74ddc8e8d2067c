-- A colouring with the fewest different colours.
CREATE SPECIFICATION colours (
  CREATE VIEW paint AS SELECT id, CHOOSE(NOT NULL SELECT colour FROM palette) FROM node

  CHECK no_clash (NOT EXISTS (
    SELECT * FROM edge e JOIN paint x ON x.id = e.a JOIN paint y ON y.id = e.b AND y.colour = x.colour))

  MINIMIZE used (SELECT COUNT(DISTINCT colour) FROM paint)
);
