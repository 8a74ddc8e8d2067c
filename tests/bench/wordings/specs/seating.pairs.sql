-- Each guest has fewer neighbours than the table has seats, and each pair at a table looks its feeling up.
CREATE SPECIFICATION seating (
  CREATE VIEW seated AS SELECT id, CHOOSE(NOT NULL SELECT id AS board, seats FROM board) FROM guest

  CHECK room (NOT EXISTS (
    SELECT a.id FROM seated a JOIN seated b ON b.board = a.board GROUP BY a.id, a.seats HAVING COUNT(*) > a.seats))

  MAXIMIZE mood (
    SELECT SUM(IFNULL(f.score, 0)) FROM seated x JOIN seated y ON y.board = x.board
    LEFT JOIN feeling f ON f.a = x.id AND f.b = y.id)
);
