-- A bicycle shop finds the cheapest bicycle that it can build to a customer's wishes, or says which wishes clash.
--
--   choosedb run examples/configurator.sql
--
-- Lines that start with "-->" show what the statement above them gives.

CREATE TABLE part (kind VARCHAR(8), name VARCHAR(10), price INT NOT NULL, PRIMARY KEY (kind, name));
INSERT INTO part VALUES
  ('frame', 'city', 320), ('frame', 'gravel', 540), ('frame', 'cargo', 890),
  ('drive', 'chain', 60), ('drive', 'belt', 150),
  ('gears', 'single', 20), ('gears', 'hub', 210), ('gears', 'derailleur', 130),
  ('brakes', 'rim', 40), ('brakes', 'disc', 120),
  ('motor', 'none', 0), ('motor', 'front', 450), ('motor', 'middle', 780);

-- The rule table: the combinations that the workshop builds.
CREATE TABLE buildable (frame VARCHAR(10), drive VARCHAR(10), gears VARCHAR(10), brakes VARCHAR(10), motor VARCHAR(10));
INSERT INTO buildable VALUES
  ('city', 'chain', 'single', 'rim', 'none'), ('city', 'chain', 'derailleur', 'rim', 'none'), ('city', 'chain', 'hub', 'rim', 'front'),
  ('city', 'belt', 'single', 'rim', 'none'), ('city', 'belt', 'hub', 'rim', 'front'),
  ('gravel', 'chain', 'derailleur', 'disc', 'none'), ('gravel', 'chain', 'derailleur', 'disc', 'middle'),
  ('gravel', 'belt', 'hub', 'disc', 'none'),
  ('cargo', 'chain', 'derailleur', 'disc', 'middle'), ('cargo', 'belt', 'hub', 'disc', 'middle');

CREATE TABLE wish (kind VARCHAR(8) PRIMARY KEY, name VARCHAR(10) NOT NULL);
INSERT INTO wish VALUES ('drive', 'belt'), ('brakes', 'disc');

CREATE SPECIFICATION quote (
  CREATE VIEW bicycle AS SELECT
    CHOOSE(NOT NULL SELECT name AS frame FROM part WHERE kind = 'frame'),
    CHOOSE(NOT NULL SELECT name AS drive FROM part WHERE kind = 'drive'),
    CHOOSE(NOT NULL SELECT name AS gears FROM part WHERE kind = 'gears'),
    CHOOSE(NOT NULL SELECT name AS brakes FROM part WHERE kind = 'brakes'),
    CHOOSE(NOT NULL SELECT name AS motor FROM part WHERE kind = 'motor')

  CREATE VIEW fitted AS
    SELECT 'frame' AS kind, frame AS name FROM bicycle UNION ALL SELECT 'drive', drive FROM bicycle
    UNION ALL SELECT 'gears', gears FROM bicycle UNION ALL SELECT 'brakes', brakes FROM bicycle
    UNION ALL SELECT 'motor', motor FROM bicycle

  CHECK can_be_built (EXISTS (
    SELECT 1 FROM bicycle WHERE (frame, drive, gears, brakes, motor) IN (SELECT * FROM buildable)))
  CHECK as_wished (NOT EXISTS (
    SELECT w.kind, w.name FROM wish w JOIN fitted f ON f.kind = w.kind WHERE f.name <> w.name))

  MINIMIZE price (SELECT SUM(p.price) FROM fitted f JOIN part p ON p.kind = f.kind AND p.name = f.name)
);

--! only status, objective
SOLVE quote;
--> status | objective
--> optimal | 1020

SELECT * FROM bicycle;
--> frame | drive | gears | brakes | motor
--> gravel | belt | hub | disc | none

-- One wish too many. Of the rule table's five columns, the two that clash are named.
INSERT INTO wish VALUES ('gears', 'derailleur');
--! only status, conflict
SOLVE quote;
--> status | conflict
--> infeasible | can_be_built, as_wished

SHOW VIOLATIONS FOR quote;
--> element | cost | cause
--> can_be_built | 1 | {"clash": {"drive": "belt", "gears": "derailleur"}}
--> as_wished | 1 | {"kind": "drive", "name": "belt"}
--> as_wished | 1 | {"kind": "gears", "name": "derailleur"}
