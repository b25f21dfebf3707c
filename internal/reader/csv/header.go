package csv

import (
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/reader/dates"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// A cellClass is what a cell looks like.
type cellClass uint8

const (
	word    cellClass = iota
	integer           // which may be a name, as a year is
	date
	measure // a number that is no name: a fraction, a negative or an epoch time
	id      // an address, a UUID or a hash
)

var (
	idPattern = regexp.MustCompile(`^([[:xdigit:]]{8}(-?[[:xdigit:]]{4}){3}-?[[:xdigit:]]{12,}|[^@ ]+@[^@ ]+\.[a-z]+)$`)
	timeOfDay = regexp.MustCompile(`\d:\d\d:\d\d`)
)

func classOf(cell string) cellClass {
	_, notAnAddress := netip.ParseAddr(cell)
	_, notADate := new(dates.Parser).Date([]byte(cell))
	switch {
	case notADate == nil:
		return date
	case notAnAddress == nil || idPattern.MatchString(cell):
		return id
	case format.AllDigits([]byte(cell)) && len(cell) < len("100000000"):
		return integer
	case strings.Trim(cell, "0123456789+-.,") == "" && strings.ContainsAny(cell, "0123456789"):
		return measure
	}
	return word
}

// isData reports whether a cell is a number, a time or an id, which few names are.
func isData(cell string) bool { return classOf(cell) != word }

// A verdict says whether a file's first row is its header.
type verdict uint8

const (
	surelyNames verdict = iota
	perhapsData
	surelyData
)

// judgeFirstRow sets each cell beside those below it. One that is unlike them
// speaks for a header, and one that is like them, and is no word, for data.
func judgeFirstRow(rows []sampleRow) verdict {
	first := rows[0].cells
	if len(rows) == 1 {
		if slices.ContainsFunc(first, timeOfDay.MatchString) {
			return surelyData
		}
		return surelyNames
	}
	below := slices.DeleteFunc(slices.Clone(rows[1:min(len(rows), 20)]), func(row sampleRow) bool {
		return len(row.cells) != len(first) || slices.Equal(row.cells, first)
	})
	result, someName := surelyNames, false
	axis := isAxis(first)
	for i, cell := range first {
		class, recurs := classOf(cell), slices.ContainsFunc(below, func(row sampleRow) bool { return row.cells[i] == cell })
		usual, known := usualClass(below, i)
		switch {
		case cell == "" || !known:
		case class != usual && (class == word || class == date || usual == date) && !recurs:
			someName = true
		case class == usual && (class == date || class == id || class == measure && !axis):
			result = surelyData
		case recurs && len(first) > 1, timeOfDay.MatchString(cell), class != word && usual != word && !axis:
			result = max(result, perhapsData)
		}
	}
	switch {
	case someName && result == surelyData: // as where the first row has NA for a number
		return perhapsData
	case someName:
		return surelyNames
	}
	return result
}

// usualClass returns the class of most of a column's cells, if it has any.
func usualClass(rows []sampleRow, column int) (usual cellClass, known bool) {
	var counts [id + 1]int
	for _, row := range rows {
		if cell := row.cells[column]; cell != "" {
			counts[classOf(cell)]++
		}
	}
	most := slices.Max(counts[:])
	return cellClass(slices.Index(counts[:], most)), most > 0
}

// isAxis reports whether a row's numbers could name columns: years, or a series
// that rises in even steps, as 0, 1, 2 and 0.25, 0.5, 0.75 do.
func isAxis(cells []string) bool {
	var numbers []float64
	for _, cell := range cells {
		if x, err := strconv.ParseFloat(cell, 64); err == nil {
			numbers = append(numbers, x)
		}
	}
	years := !slices.ContainsFunc(numbers, func(x float64) bool { return x < 1800 || x > 2200 || x != float64(int(x)) })
	even := len(numbers) > 2 || len(numbers) == 2 && numbers[0] == 0
	for i := 1; i < len(numbers); i++ {
		even = even && numbers[i] > numbers[i-1] && float32(numbers[i]-numbers[i-1]) == float32(numbers[1]-numbers[0])
	}
	return len(numbers) > 0 && (years || even)
}
