package grammar

import "github.com/choosedb/choosedb/internal/solve"

var reformulationOptions = []option{
	{"minimize", false, func(o *Settings, v string) string { return setEither(&o.BySize, v, "arity", "size") }},
	{"method", false, func(o *Settings, v string) string { return setEither(&o.Greedy, v, "optimal", "greedy") }},
	timeLimit,
}

func setEither(field *bool, value, off, on string) string {
	var word string
	takes := setWord(&word, value, off, on)
	*field = word == on
	return takes
}

// aboutTable reads what follows SHOW DEPENDENCIES or SHOW REFORMULATION.
func (p *parser) aboutTable(s *Statement) error {
	const what = "the name of a table or view"
	if !p.accept("FOR") {
		return p.expected("FOR and " + what)
	}
	if err := p.qualifiedName(s, what); err != nil || s.Verb == ShowDependencies {
		return err
	}
	s.TimeLimit = solve.Defaults().TimeLimit
	return p.with(s, reformulationOptions)
}
