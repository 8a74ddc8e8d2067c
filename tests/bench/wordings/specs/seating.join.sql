-- Guests at tables, so that those who share one like each other most.
CREATE SPECIFICATION seating (
  CREATE VIEW seated AS SELECT id, CHOOSE(NOT NULL SELECT id AS board FROM board) FROM guest

  CHECK room (NOT EXISTS (
    SELECT b.id FROM seated s JOIN board b ON b.id = s.board GROUP BY b.id, b.seats HAVING COUNT(*) > b.seats))

  MAXIMIZE mood (
    SELECT SUM(f.score) FROM feeling f JOIN seated x ON x.id = f.a JOIN seated y ON y.id = f.b WHERE x.board = y.board)
);
