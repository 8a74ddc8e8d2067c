-- Test-data generation: rows for a library's loan table that honour its foreign keys and its rules,
-- and that make a report give a case which is hard to come by.
--
--   choosedb run examples/testdata.sql
--
-- Lines that start with "-->" show what the statement above them gives.

CREATE TABLE reader (card INT PRIMARY KEY, age INT NOT NULL);
INSERT INTO reader VALUES (1007, 9), (1033, 41), (1090, 15);

CREATE TABLE book (id INT PRIMARY KEY, min_age INT NOT NULL, fine INT NOT NULL);
INSERT INTO book VALUES (204, 0, 10), (377, 12, 25), (512, 18, 40), (630, 12, 35), (851, 0, 5);

CREATE TABLE loan (
  id INT PRIMARY KEY, card INT NOT NULL, book INT NOT NULL,
  FOREIGN KEY (card) REFERENCES reader (card), FOREIGN KEY (book) REFERENCES book (id));

-- One row for each loan that we want.
CREATE TABLE wanted (id INT PRIMARY KEY);
INSERT INTO wanted VALUES (1), (2), (3);

CREATE SPECIFICATION fixture (
  CREATE VIEW new_loan AS
    SELECT id, CHOOSE(NOT NULL SELECT card FROM reader), CHOOSE(NOT NULL SELECT id AS book FROM book) FROM wanted

  CREATE VIEW detail AS
    SELECT l.id, r.card, r.age, b.min_age, b.fine
    FROM new_loan l JOIN reader r ON r.card = l.card JOIN book b ON b.id = l.book

  CHECK old_enough (NOT EXISTS (SELECT id FROM detail WHERE age < min_age))
  CHECK books_in_order (NOT EXISTS (
    SELECT b.id FROM new_loan a JOIN new_loan b ON b.id = a.id + 1 WHERE b.book <= a.book))
  -- The case to test: a child whose fines come to exactly 70, where the library starts to write to the parents.
  CHECK on_the_threshold (EXISTS (
    SELECT card FROM detail WHERE age < 18 GROUP BY card HAVING SUM(fine) = 70))
);

--! only status
SOLVE fixture;
--> status
--> feasible

INSERT INTO loan SELECT id, card, book FROM new_loan;
SELECT * FROM loan ORDER BY id;
--> id | card | book
--> 1 | 1090 | 204
--> 2 | 1090 | 377
--> 3 | 1090 | 630
