package analyzer

import (
	"github.com/choosedb/choosedb/analyzer/internal/inequality"
	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// Domain is the set of the values that a variable may take.
type Domain string

// The domains, besides those of [Text]. Integers and reals may be compared with each other.
const (
	// Integer has the whole numbers of any size. They may be compared with constants that are not whole.
	Integer Domain = "integer"
	// Real has the numbers of any size and precision.
	Real Domain = "real"
	// Date has the days from 0001-01-01 to 9999-12-31.
	Date Domain = "date"
)

const textDomainPrefix = "text under "

// Text returns the domain of the texts of any length under a MySQL collation, such as "utf8mb4_0900_ai_ci".
// They are ordered as ChooseDB orders them: character by character, and trailing spaces count.
func Text(collation string) Domain { return Domain(textDomainPrefix + collation) }

// Variables gives each variable its domain.
type Variables map[Variable]Domain

// Operand is a [Variable] or a [Constant].
type Operand interface{ isOperand() }

// Variable is the name of a variable.
type Variable string

// Constant is a value as it is written in its variable's domain: a decimal number such as "-2.5", of at most 1,000
// characters, a date such as "2026-01-31", or any text, without quotes.
type Constant string

func (Variable) isOperand() {}
func (Constant) isOperand() {}

// Comparison is one inequality.
type Comparison struct {
	Left  Variable
	Op    Op
	Right Operand
}

// Compare returns the comparison "left op right".
func Compare(left Variable, op Op, right Operand) Comparison {
	return Comparison{Left: left, Op: op, Right: right}
}

// Witness gives each variable a value.
type Witness map[Variable]Constant

// Satisfiable reports whether all the comparisons can hold at once. With [Yes] comes a witness under which they do.
//
// The answer can be [Unknown] only where two variables are compared with [NotEqual] and not all variables are [Real],
// a problem that is NP-hard. An error means that the input is not valid.
func Satisfiable(variables Variables, comparisons []Comparison) (Answer, Witness, error) {
	q, err := newQuestion(variables, comparisons)
	if err != nil {
		return Unknown, nil, err
	}
	answer, values := inequality.Satisfiable(q.system(0))
	if answer != logic.Yes {
		return Answer(answer), nil, nil
	}
	return Yes, q.witness(values), nil
}

// Implies reports whether all the claims hold wherever all the given comparisons do.
// Comparisons that contradict each other imply anything.
//
// The answer can be [Unknown] only where two variables are given as [NotEqual] or claimed to be [Equal], and not all
// variables are [Real]. An error means that the input is not valid.
func Implies(variables Variables, given, claims []Comparison) (Answer, error) {
	q, err := newQuestion(variables, given, claims)
	if err != nil {
		return Unknown, err
	}
	return q.implies(0, 1), nil
}

// Equivalent reports whether two conjunctions imply each other. See [Implies].
func Equivalent(variables Variables, a, b []Comparison) (Answer, error) {
	q, err := newQuestion(variables, a, b)
	if err != nil {
		return Unknown, err
	}
	forward := q.implies(0, 1)
	if forward == No {
		return No, nil
	}
	if backward := q.implies(1, 0); backward != Yes {
		return backward, nil
	}
	return forward, nil
}
