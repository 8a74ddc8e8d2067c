package catalog

// Adopt makes a temporary table a lasting one under a free name. Its rows stay where they are.
func (t *Txn) Adopt(temporary *Object, name string) error {
	tally, err := t.Tally(temporary.Tally)
	if err != nil {
		return err
	}
	t.forget(temporary)
	definition := temporary.Clone()
	definition.Name, definition.Session = name, ""
	adopted, err := t.PutObject(definition)
	if err == nil {
		t.Count(adopted.Tally, tally.Rows)
	}
	return err
}
