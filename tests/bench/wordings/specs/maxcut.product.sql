-- The cut as a polynomial.
CREATE SPECIFICATION maxcut (
  CREATE VIEW part AS SELECT id, CHOOSE(BOOLEAN AS side) FROM node

  MAXIMIZE cut (
    SELECT SUM(e.weight * (x.side * (1 - y.side) + y.side * (1 - x.side)))
    FROM edge e JOIN part x ON x.id = e.a JOIN part y ON y.id = e.b)
);
