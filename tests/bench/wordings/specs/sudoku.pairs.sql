-- No two cells that see each other have one digit.
CREATE SPECIFICATION sudoku (
  CREATE VIEW grid AS SELECT r, c, box, CHOOSE(NOT NULL SELECT id AS digit FROM digit) FROM cell

  CHECK givens ((SELECT COUNT(*) FROM grid NATURAL JOIN given) = (SELECT COUNT(*) FROM given))
  CHECK no_clash (NOT EXISTS (
    SELECT * FROM grid x JOIN grid y ON x.digit = y.digit AND (x.r = y.r OR x.c = y.c OR x.box = y.box)
    WHERE (x.r, x.c) <> (y.r, y.c)))
);
