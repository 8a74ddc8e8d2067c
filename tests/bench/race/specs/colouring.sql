CREATE SPECIFICATION colouring (
  CREATE VIEW tint AS SELECT id AS node, CHOOSE(NOT NULL SELECT colour FROM palette) FROM node

  CHECK no_clash (NOT EXISTS (
    SELECT edge.a, edge.b FROM edge
    JOIN tint one ON one.node = edge.a
    JOIN tint other ON other.node = edge.b
    WHERE one.colour = other.colour))
);
