-- No digit comes twice in a row, a column or a box.
CREATE SPECIFICATION sudoku (
  CREATE VIEW grid AS SELECT r, c, box, CHOOSE(NOT NULL SELECT id AS digit FROM digit) FROM cell

  CHECK givens (NOT EXISTS (SELECT * FROM grid x JOIN given g ON g.r = x.r AND g.c = x.c WHERE g.digit <> x.digit))
  CHECK across (NOT EXISTS (SELECT r, digit FROM grid GROUP BY r, digit HAVING COUNT(*) > 1))
  CHECK down (NOT EXISTS (SELECT c, digit FROM grid GROUP BY c, digit HAVING COUNT(*) > 1))
  CHECK boxes (NOT EXISTS (SELECT box, digit FROM grid GROUP BY box, digit HAVING COUNT(*) > 1))
);
