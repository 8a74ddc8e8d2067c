-- A 0/1 row for each scientist and workshop. Who is unrelated to whom is worked out from the data alone.
CREATE SPECIFICATION workshops (
  CREATE VIEW scientist AS
    SELECT DISTINCT b.author AS id FROM authoring a JOIN authoring b ON b.pub = a.pub WHERE a.author IN (SELECT id FROM org)
  CREATE VIEW seat AS SELECT s.id, w.ws, CHOOSE(BOOLEAN AS invited) FROM scientist s, workshop w

  CREATE VIEW written AS SELECT a.author, p.id, p.title, p.topic FROM authoring a JOIN pub p ON p.id = a.pub
  CREATE VIEW unrelated AS
    SELECT s1, s2 FROM (
      SELECT x.author AS s1, y.author AS s2 FROM written x JOIN written y ON x.author <> y.author
      WHERE INSTR(y.title, x.topic) = 0 GROUP BY x.author, y.author, x.id HAVING COUNT(*) > 10) far
    GROUP BY s1, s2 HAVING COUNT(*) > 10

  CHECK at_most_one (NOT EXISTS (SELECT id FROM seat GROUP BY id HAVING SUM(invited) > 1))
  CHECK organisers (NOT EXISTS (
    SELECT id FROM org WHERE id IN (SELECT id FROM scientist) AND id NOT IN (SELECT id FROM seat WHERE invited)))
  CHECK sizes (NOT EXISTS (
    SELECT ws FROM seat GROUP BY ws HAVING SUM(invited) > 0 AND SUM(invited) NOT BETWEEN 15 AND 25))
  CHECK related (NOT EXISTS (
    SELECT a.ws FROM unrelated u JOIN seat a ON a.id = u.s1 JOIN seat b ON b.id = u.s2 AND b.ws = a.ws
    GROUP BY a.ws HAVING SUM(a.invited * b.invited) > 5))

  MAXIMIZE guests (SELECT SUM(invited) FROM seat)
);
