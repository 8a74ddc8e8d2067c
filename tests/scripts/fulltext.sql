-- Full-text matches between rows, in queries and in specifications.
--! omit bound, violations, conflict, stopped_by, moves, seconds
CREATE TABLE talk (id INT PRIMARY KEY, title VARCHAR(80), topic VARCHAR(20), FULLTEXT (title));
INSERT INTO talk VALUES (1, 'planning joins for large queries', 'queries'), (2, 'folding proteins', 'proteins'),
  (3, 'queries about queries', 'joins'), (4, 'proteins in space', 'folding'), (5, NULL, NULL);

-- A row that holds two of the words comes once, and has the same relevance in a join.
SELECT id, MATCH (title) AGAINST ('large queries') AS r FROM talk WHERE MATCH (title) AGAINST ('large queries') ORDER BY id;
--> id | r
--> 1 | 14.867393
--> 3 | 5.775711
SELECT a.id, MATCH (a.title) AGAINST (b.words) AS r FROM talk a, (SELECT 'large queries' AS words) b WHERE MATCH (a.title) AGAINST (b.words) ORDER BY a.id;
--> id | r
--> 1 | 14.867393
--> 3 | 5.775711

CREATE SPECIFICATION tracks (
  CREATE VIEW placed AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 3 AS track) FROM talk
  CHECK alike (NOT EXISTS (
    SELECT a.id, b.id FROM placed a JOIN placed b ON a.track = b.track AND a.id <> b.id
    JOIN talk x ON x.id = a.id JOIN talk y ON y.id = b.id
    WHERE NOT MATCH (x.title) AGAINST (y.topic)))
  MINIMIZE (SELECT SUM(track * (6 - id)) FROM placed)
);
--! only element, evaluator
EXPLAIN SOLVE tracks;
--> element | evaluator
--> placed | compiled
--> alike | compiled
--> objective_1 | compiled
SOLVE tracks;
--> status | objective
--> optimal | 23
