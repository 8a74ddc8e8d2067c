-- Each row, column and box has as many different digits as cells.
CREATE SPECIFICATION sudoku (
  CREATE VIEW grid AS SELECT r, c, box, CHOOSE(NOT NULL SELECT id AS digit FROM digit) FROM cell

  CHECK givens (NOT EXISTS (SELECT r, c, digit FROM given EXCEPT SELECT r, c, digit FROM grid))
  CHECK across (NOT EXISTS (SELECT r FROM grid GROUP BY r HAVING COUNT(DISTINCT digit) < COUNT(*)))
  CHECK down ((SELECT COUNT(DISTINCT c, digit) = COUNT(*) FROM grid))
  CHECK boxes ((SELECT COUNT(*) FROM digit) = ALL (SELECT COUNT(DISTINCT digit) FROM grid GROUP BY box))
);
