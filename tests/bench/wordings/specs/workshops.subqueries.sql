-- Correlated subqueries in place of grouping.
CREATE SPECIFICATION workshops (
  CREATE VIEW seat AS
    SELECT s.id, CHOOSE(SELECT ws FROM workshop) FROM (
      SELECT DISTINCT author AS id FROM authoring
      WHERE pub IN (SELECT pub FROM authoring WHERE author IN (SELECT id FROM org))) s

  CREATE VIEW written AS SELECT a.author, p.title, p.topic FROM authoring a JOIN pub p ON p.id = a.pub
  CREATE VIEW unrelated AS
    SELECT a.ws FROM seat a JOIN seat b ON b.ws = a.ws AND b.id <> a.id
    WHERE 10 < (
      SELECT COUNT(*) FROM written x WHERE x.author = a.id AND 10 < (
        SELECT COUNT(*) FROM written y WHERE y.author = b.id AND INSTR(y.title, x.topic) = 0))

  CHECK organisers ((SELECT COUNT(*) - COUNT(ws) FROM seat WHERE id IN (SELECT id FROM org)) = 0)
  CHECK sizes (NOT EXISTS (
    SELECT * FROM (SELECT (SELECT COUNT(*) FROM seat s WHERE s.ws = w.ws) AS n FROM workshop w) sizes
    WHERE n BETWEEN 1 AND 14 OR n > 25))
  CHECK related (5 >= ALL (SELECT COUNT(*) FROM unrelated GROUP BY ws))

  MAXIMIZE guests (SELECT SUM(ws IS NOT NULL) FROM seat)
);
