-- The sides are -1 and 1.
CREATE SPECIFICATION maxcut (
  CREATE VIEW part AS SELECT id, CHOOSE(NOT NULL BETWEEN -1 TO 1 STEP 2 AS spin) FROM node

  MAXIMIZE cut (
    SELECT SUM(e.weight * (1 - x.spin * y.spin) / 2) FROM edge e JOIN part x ON x.id = e.a JOIN part y ON y.id = e.b)
);
