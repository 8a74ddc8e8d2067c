-- The lowest last colour, and neighbours at least 1 apart.
CREATE SPECIFICATION colours (
  CREATE VIEW paint AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO (SELECT COUNT(*) FROM palette) AS colour) FROM node

  CHECK no_clash (NOT EXISTS (
    SELECT * FROM edge e JOIN paint x ON x.id = e.a JOIN paint y ON y.id = e.b WHERE ABS(x.colour - y.colour) < 1))

  MINIMIZE used (SELECT colour FROM paint ORDER BY colour DESC LIMIT 1)
);
