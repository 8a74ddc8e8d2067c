package search

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

var tuning = func() map[string]float64 {
	m := map[string]float64{}
	for _, kv := range strings.Fields(os.Getenv("TUNE")) {
		k, v, _ := strings.Cut(kv, "=")
		m[k], _ = strconv.ParseFloat(v, 64)
	}
	return m
}()

func tune(name string, value float64) float64 {
	if v, ok := tuning[name]; ok {
		return v
	}
	return value
}

func debugf(format string, args ...any) {
	if tuning["DEBUG"] > 0 {
		fmt.Fprintf(os.Stderr, format+"\n", args...)
	}
}
