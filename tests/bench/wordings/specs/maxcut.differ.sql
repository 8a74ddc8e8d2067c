-- Two sides, with the most weight between them.
CREATE SPECIFICATION maxcut (
  CREATE VIEW part AS SELECT id, CHOOSE(BOOLEAN AS side) FROM node

  MAXIMIZE cut (SELECT SUM(e.weight) FROM edge e JOIN part x ON x.id = e.a JOIN part y ON y.id = e.b WHERE x.side <> y.side)
);
