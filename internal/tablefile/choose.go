package tablefile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var dateWord = regexp.MustCompile(`date|day|datum|fecha|start|end|due|_(at|on)$`)

func fitsInteger(digits string) bool {
	_, err := strconv.ParseInt(digits, 10, 64)
	return err == nil
}

// chooseReadings settles each column. One that can be read in two ways follows the columns that cannot.
func (f *file) chooseReadings() error {
	witnesses := map[Kind][]*profile{}
	for _, p := range f.profiles {
		if fitting := p.candidates(); len(fitting) == 1 {
			p.chosen = fitting[0]
			witnesses[p.chosen.family] = append(witnesses[p.chosen.family], p)
		}
	}
	var errs []error
	for _, p := range f.profiles {
		fitting := p.candidates()
		switch {
		case len(fitting) == 0:
			errs = append(errs, f.explainText(p))
			continue
		case slices.ContainsFunc(fitting, func(r *reading) bool { return r.digest != fitting[0].digest }):
			errs = append(errs, f.settle(p, fitting, witnesses[fitting[0].family]))
		default:
			p.chosen = fitting[0]
		}
	}
	for i, err := range errs {
		errs[i] = f.locate(err)
	}
	return errors.Join(errs...)
}

func (f *file) settle(p *profile, fitting []*reading, witnesses []*profile) error {
	flag := "--decimal"
	if fitting[0].family == DateTime {
		flag = "--date-order"
	}
	convention, reason := "", ""
	if len(witnesses) > 0 {
		convention, reason = witnesses[0].chosen.convention, "like column "+witnesses[0].name
		if slices.ContainsFunc(witnesses, func(w *profile) bool { return w.chosen.convention != convention }) {
			convention = ""
		}
	} else if fitting[0].some&dotted != 0 {
		convention, reason = "dmy", "as is usual with dots"
	}
	var ways []string
	for _, r := range fitting {
		v, _ := r.read(cell{text: p.disputed.text})
		if r.convention == convention {
			p.chosen = r
			f.note(p.disputed.line, "column %s: read %s as %s, %s (%s says otherwise)", p.name, excerpt(p.disputed.text), v.text, reason, flag)
			return nil
		}
		ways = append(ways, fmt.Sprintf("%s %s for %s", flag, r.convention, v.text))
	}
	return errorAt(p.disputed.line, "column %s: %s is ambiguous, and no other row settles it; give %s, or --type %s=text",
		p.name, excerpt(p.disputed.text), strings.Join(ways, ", or "), p.name)
}

// explainText names the cell that keeps a column from its type.
func (f *file) explainText(p *profile) error {
	r := p.closest()
	switch {
	case r == nil || r.bad+r.good == 0:
	case r.bad == 0:
		f.note(0, "column %s is text, since its values are JSON strings or may be codes (--type %s=%s says otherwise)", p.name, p.name, r.kind())
	case p.forced != "":
		return errorAt(r.firstBad.line, "column %s: %s cannot be read as %s like the rest; mend it, or give --null with that text",
			p.name, excerpt(r.firstBad.text), p.forced)
	case r.good >= r.bad:
		f.note(r.firstBad.line, "column %s is text, since %s is no %s like the rest (--type or --null says otherwise)",
			p.name, excerpt(r.firstBad.text), r.kind())
	}
	return nil
}

// explainReading tells of each step that changed more than the spelling.
func (f *file) explainReading(p *profile) {
	r := p.chosen
	tell := func(happened bool, what string) {
		if happened {
			f.note(0, "column %s: %s", p.name, what)
		}
	}
	tell(r.convention == "comma" && f.options.Decimal == "" && f.delimiter != ';', "read the comma as the decimal mark")
	tell(r.kind() == Integer && r.forced == "" && r.whole == serialDigits && dateWord.MatchString(p.name),
		"read as integers; if they are a spreadsheet's dates, give --type "+p.name+"=date")
	tell(r.currency != "", "dropped the sign "+r.currency)
	tell(r.some&percent != 0, "read percentages as fractions, so 15% is 0.15")
	tell(r.some&bracketed != 0, "read (5) and 5- as negative")
	tell(r.some&shortYear != 0, "took years of two digits to lie in 1969 to 2068")
	tell(r.some&zoned != 0, "converted the times to UTC")
	tell(r.some&yesOrNo != 0, "read yes and no as TRUE and FALSE")
	tell(r.kind() == Double && r.forced == "", "the numbers are beyond DECIMAL, and are rounded to DOUBLE")
	if p.missing.text != "" {
		f.note(p.missing.line, "column %s: read %s as NULL", p.name, excerpt(p.missing.text))
	}
}

// Column is a column of a table.
type Column struct {
	Name    string
	Heading string // as the file has it
	Kind    Kind
	// Size is the most characters of a text, or the most digits before a number's point. Scale is those after it.
	Size, Scale int
}

// merge gives a column the narrowest type that holds its values from every file.
func merge(profiles []*profile) Column {
	c := Column{Name: profiles[0].name, Heading: profiles[0].heading}
	var last *reading
	longest := 0
	for _, p := range profiles {
		longest = max(longest, p.longest)
		r := p.chosen
		switch {
		case r == nil && p.cells == 0:
		case r == nil || c.Kind == Text || last != nil && !sameUnit(last, r):
			c.Kind = Text
		default:
			if c.Kind == "" || c.Kind == Integer || c.Kind == Date || r.kind() == Double {
				c.Kind = r.kind()
			}
			c.Size, c.Scale, last = max(c.Size, r.whole), max(c.Scale, r.scale), r
		}
	}
	if c.Kind == "" || c.Kind == Text || c.Kind == Decimal && c.Size+c.Scale > maxPrecision {
		c.Kind, c.Size, c.Scale = Text, longest, 0
		for _, p := range profiles {
			p.chosen = nil
		}
	}
	return c
}

func sameUnit(a, b *reading) bool {
	return a.family == b.family && (a.currency == b.currency || a.currency == "" || b.currency == "")
}
