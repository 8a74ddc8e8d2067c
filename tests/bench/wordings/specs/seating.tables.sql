-- The mood is added up table by table, and the rule reads a view of the crowded ones.
CREATE SPECIFICATION seating (
  CREATE VIEW seated AS SELECT id, CHOOSE(NOT NULL SELECT id AS board, seats FROM board) FROM guest

  CREATE VIEW crowded AS SELECT board FROM seated GROUP BY board HAVING COUNT(*) > MIN(seats)
  CREATE VIEW moods AS
    SELECT x.board, SUM(f.score) AS mood FROM seated x JOIN seated y ON y.board = x.board
    JOIN feeling f ON f.a = x.id AND f.b = y.id GROUP BY x.board

  CHECK room (NOT EXISTS (SELECT * FROM crowded))

  MAXIMIZE mood (SELECT SUM(mood) FROM moods)
);
