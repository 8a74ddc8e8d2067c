package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

// shelf is where a family's files lie in the data folder.
type shelf struct {
	family, folder, extension string
	load                      func(s shelf, data, name string) (*instance, error)
}

var shelves = []shelf{
	{"colouring", "colouring", ".col", loadColouring},
	{"timetabling", "timetabling", ".ctt", loader(problem.ReadTimetabling, newTimetabling)},
	{"assignment", "assignment", "", loader(problem.ReadAssignment, newAssignment)},
	{"knapsack", "knapsack", ".txt", loadKnapsack},
	{"setcover", "setcover", ".txt", loader(problem.ReadSetCover, newSetCover)},
	{"tour", "tsp", ".tsp", loader(problem.ReadTour, newTour)},
	{"rostering", "rostering", ".txt", loader(problem.ReadRostering, newRostering)},
}

// discover names a problem for each file.
func discover(data string) (names []string, err error) {
	for _, s := range shelves {
		files, err := os.ReadDir(filepath.Join(data, s.folder))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		for _, file := range files {
			if !file.IsDir() && filepath.Ext(file.Name()) == s.extension {
				names = append(names, s.family+"/"+strings.TrimSuffix(file.Name(), s.extension))
			}
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s has no problems; they lie in folders such as colouring/ (see -help)", data)
	}
	return names, nil
}

func load(data, name string) (*instance, error) {
	family, rest, _ := strings.Cut(name, "/")
	var families []string
	for _, s := range shelves {
		if families = append(families, s.family); s.family == family && rest != "" {
			return s.load(s, data, rest)
		}
	}
	return nil, fmt.Errorf("%s: a problem is FAMILY/NAME, and the families are %s", name, strings.Join(families, ", "))
}

func (in *instance) named(name string) *instance {
	in.name = in.family + "/" + name
	return in
}

func read[P any](s shelf, data, name string, parse func(file, text string) (P, error)) (p P, err error) {
	if data == "" {
		return p, fmt.Errorf("%s/%s needs -data FOLDER", s.family, name)
	}
	file := filepath.Join(data, s.folder, name+s.extension)
	text, err := os.ReadFile(file)
	if err != nil {
		return p, err
	}
	return parse(file, string(text))
}

func loader[P any](parse func(file, text string) (P, error), wrap func(P) *instance) func(shelf, string, string) (*instance, error) {
	return func(s shelf, data, name string) (*instance, error) {
		p, err := read(s, data, name, parse)
		if err != nil {
			return nil, err
		}
		return wrap(p).named(name), nil
	}
}

func loadColouring(s shelf, data, name string) (*instance, error) {
	const mostColours, mostPlanted = 1000, 1_000_000
	graph, suffix, given := strings.Cut(name, ":")
	colours := number(suffix)
	if given && (colours < 1 || colours > mostColours) {
		return nil, fmt.Errorf("colouring/%s: the number of colours must be from 1 to %d", name, mostColours)
	}
	if size, is := strings.CutPrefix(graph, "planted"); is && number(size) >= 0 {
		if nodes := number(size); colours >= 2 && nodes >= colours && nodes <= mostPlanted {
			return newColouring(problem.Planted(nodes, colours)).named(name), nil
		}
		return nil, fmt.Errorf("colouring/%s: plantedNODES:COLOURS needs 2 <= COLOURS <= NODES <= %d", name, mostPlanted)
	}
	g, err := read(s, data, graph, problem.ReadColouring)
	if err != nil {
		return nil, err
	}
	if g.Colours = colours; !given {
		g.Colours = fewestColours(*g)
	}
	return newColouring(g).named(graph + ":" + strconv.Itoa(g.Colours)), nil
}

func loadKnapsack(s shelf, data, name string) (*instance, error) {
	index := 0
	if dash := strings.LastIndex(name, "-"); dash >= 0 && number(name[dash+1:]) >= 0 {
		name, index = name[:dash], number(name[dash+1:])
	}
	all, err := read(s, data, name, problem.ReadKnapsacks)
	if err != nil {
		return nil, err
	}
	if index >= len(all) {
		return nil, fmt.Errorf("knapsack/%s has the instances 0 to %d, and no %d", name, len(all)-1, index)
	}
	return newKnapsack(all[index]).named(fmt.Sprintf("%s-%02d", name, index)), nil
}
