-- A 0/1 row for each guest and table.
CREATE SPECIFICATION seating (
  CREATE VIEW seated AS SELECT g.id, b.id AS board, b.seats, CHOOSE(BOOLEAN AS sits) FROM guest g, board b

  CHECK one_seat (1 = ALL (SELECT SUM(sits) FROM seated GROUP BY id))
  CHECK room (NOT EXISTS (SELECT board FROM seated GROUP BY board, seats HAVING SUM(sits) > seats))

  MAXIMIZE mood (
    SELECT SUM(f.score * x.sits * y.sits) FROM feeling f
    JOIN seated x ON x.id = f.a JOIN seated y ON y.id = f.b AND y.board = x.board)
);
