package storage

import (
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/fulltext"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
)

// go-mysql-server keeps a full-text index in five tables of its own. They are hidden, and only ever written
// together with the table that they index, whose claim covers them.
const fullTextPrefix = "$fulltext_"

var (
	_ fulltext.Database            = (*database)(nil)
	_ fulltext.IndexAlterableTable = (*table)(nil)
	_ fulltext.Index               = (*index)(nil)
)

// CreateFulltextTableNames numbers the tables, so that they need not follow a rename.
func (d *database) CreateFulltextTableNames(ctx *sql.Context, _, _ string) (fulltext.IndexTableNames, error) {
	tx, err := d.store.current(ctx)
	if err != nil {
		return fulltext.IndexTableNames{}, err
	}
	number, err := tx.NewSpace()
	name := func(part string) string { return fmt.Sprintf("%s%d_%s", fullTextPrefix, number, part) }
	return fulltext.IndexTableNames{
		Config: name("config"), Position: name("position"),
		DocCount: name("doc_count"), GlobalCount: name("global_count"), RowCount: name("row_count"),
	}, err
}

func (t *table) CreateFulltextIndex(ctx *sql.Context, def sql.IndexDef, key fulltext.KeyColumns, names fulltext.IndexTableNames) error {
	if t.IsTemporary() {
		return sql.ErrUnsupportedFeature.New("a FULLTEXT index on a temporary table")
	}
	return t.addIndex(ctx, def, &catalog.FullText{
		Tables:  [...]string{names.Config, names.Position, names.DocCount, names.GlobalCount, names.RowCount},
		KeyType: uint8(key.Type), KeyName: key.Name, KeyPositions: key.Positions,
	})
}

func (i *index) FullTextTableNames(*sql.Context) (fulltext.IndexTableNames, error) {
	t := i.FullText.Tables
	return fulltext.IndexTableNames{Config: t[0], Position: t[1], DocCount: t[2], GlobalCount: t[3], RowCount: t[4]}, nil
}

func (i *index) FullTextKeyColumns(*sql.Context) (fulltext.KeyColumns, error) {
	f := i.FullText
	return fulltext.KeyColumns{Type: fulltext.KeyType(f.KeyType), Name: f.KeyName, Positions: f.KeyPositions}, nil
}

// fullTextEditor returns nil for a table without a full-text index.
func fullTextEditor(ctx *sql.Context, tx *transaction, object *catalog.Object) (sql.TableEditor, error) {
	var sets []fulltext.TableSet
	var tables [5]*table
	for _, definition := range object.Indexes {
		if definition.FullText == nil {
			continue
		}
		for i, name := range definition.FullText.Tables {
			part, err := tx.Object(catalog.ObjectKey(object.Database, name))
			if err != nil {
				return nil, err
			}
			if part == nil {
				return nil, fmt.Errorf("the full-text index `%s` has lost its table `%s`; drop it and create it again", definition.Name, name)
			}
			tables[i] = newTable(tx, part)
		}
		sets = append(sets, fulltext.TableSet{
			Index: &index{definition, object}, Position: tables[1], DocCount: tables[2], GlobalCount: tables[3], RowCount: tables[4],
		})
	}
	if sets == nil {
		return nil, nil
	}
	return fulltext.CreateEditor(ctx, newTable(tx, object), tables[0], sets...)
}

// dropFullTextTables removes what go-mysql-server has left of an index's tables.
func (tx *transaction) dropFullTextTables(database string, index catalog.Index) error {
	if index.FullText == nil {
		return nil
	}
	for _, name := range index.FullText.Tables {
		part, err := tx.Object(catalog.ObjectKey(database, name))
		if err != nil {
			return err
		}
		if part != nil {
			tx.DropObject(part)
		}
	}
	return nil
}
