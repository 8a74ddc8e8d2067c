-- A 0/1 row for each node and colour.
CREATE SPECIFICATION colouring (
  CREATE VIEW paint AS SELECT n.id, p.colour, CHOOSE(BOOLEAN AS used) FROM node n CROSS JOIN palette p

  CHECK one_colour (NOT EXISTS (SELECT id FROM paint GROUP BY id HAVING SUM(used) <> 1))
  CHECK no_clash (NOT EXISTS (
    SELECT e.a, e.b FROM edge e
    JOIN paint x ON x.id = e.a JOIN paint y ON y.id = e.b AND y.colour = x.colour
    WHERE x.used + y.used > 1))
);
