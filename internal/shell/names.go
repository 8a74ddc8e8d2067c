package shell

import (
	"context"
	"strings"
	"time"

	"github.com/choosedb/choosedb/engine"
)

const lookupTime = 2 * time.Second

// names is what can be completed in one database.
type names struct {
	databases, tables, specifications []string
	columns                           map[string][]string // by the table's name in lower case
}

// lookUp uses a session of its own, which leaves the user's warnings and transaction alone.
// What cannot be read in time is simply not offered.
func lookUp(e *engine.Engine, database string) *names {
	n := &names{columns: map[string][]string{}}
	session, err := e.NewSession()
	if err != nil {
		return n
	}
	defer func() { _ = session.Close() }() // it changed nothing
	ctx, cancel := context.WithTimeout(context.Background(), lookupTime)
	defer cancel()
	firstColumn := func(sql string) (values []string) {
		rows, err := session.Execute(ctx, engine.Statement{SQL: sql})
		if err != nil {
			return nil
		}
		for rows.Next() {
			values = append(values, rows.Row()[0].String)
		}
		_ = rows.Close()
		return values
	}
	n.databases = firstColumn("SHOW DATABASES")
	rows, err := session.Execute(ctx, engine.Statement{SQL: "USE " + backticked(database)})
	if err != nil || rows.Close() != nil {
		return n
	}
	n.tables, n.specifications = firstColumn("SHOW TABLES"), firstColumn("SHOW SPECIFICATIONS")
	for _, table := range n.tables {
		n.columns[strings.ToLower(table)] = firstColumn("SHOW COLUMNS FROM " + backticked(table))
	}
	return n
}

func backticked(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

var keywords = strings.Fields(`ADD ALL ALTER AND ANY AS ASC AUTO_INCREMENT AVG AWAIT BEGIN BETWEEN BIGINT BOOLEAN BY CALL CASE
	CAST CHAR CHECK CHOOSE COALESCE COLUMN COLUMNS COMMIT CONCAT CONSTRAINT COUNT CREATE CROSS DATABASE DATABASES DATE
	DATETIME DECIMAL DEFAULT DELETE DEPENDENCIES DESC DESCRIBE DISTINCT DOUBLE DROP ELSE END EXCEPT EXISTS EXPLAIN FALSE FOR
	FOREIGN FROM GRANT GREATEST GROUP GROUP_CONCAT HAVING IF IN INDEX INNER INSERT INT INTERSECT INTERVAL INTO IS JOIN JSON
	KEY LEAST LEFT LIKE LIMIT MAX MAXIMIZE MIN MINIMIZE NOT NULL OFFSET ON OR ORDER OVER PARTITION PRIMARY PRIORITY
	PROCEDURE RECURSIVE REFERENCES REFORMULATION RENAME REPLACE RIGHT ROLLBACK ROUND SCORE SELECT SET SHOW SOLVE
	SPECIFICATION SPECIFICATIONS START STEP STOP SUM TABLE TABLES TEXT THEN TIME TO TRANSACTION TRIGGER TRUE TRUNCATE UNION
	UNIQUE UPDATE USE USING VALUES VARCHAR VIEW VIOLATIONS WARNINGS WEIGHT WHEN WHERE WITH`)

var solveOptions = strings.Fields(`accept_violations algorithm change_cost engine evaluator gap move_limit seed start target
	threads time_limit`)
