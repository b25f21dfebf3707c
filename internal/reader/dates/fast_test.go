package dates

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/sketch"
)

// FuzzShortcuts holds scanUsual to scan and Uniform to Value, and gives Join any two texts.
func FuzzShortcuts(f *testing.F) {
	for _, seed := range []string{
		"20/03/2021|20.03.2021 00:22|20-03-2021 00:22:01|17/May/2015:10:05:03 -0730", "2021-03-28 02:30|2021-03-28|2021-10-31T02:30Z",
		"100000000|99999999999", "99999999999|100000000000", "202103200022|1616199720000", "1616199720000000|1616199720000001", "2459293|2459294", "2021-03-20|6 pm",
	} {
		for unit := range uint8(6) {
			f.Add(seed, unit)
		}
	}
	paris, _ := time.LoadLocation("Europe/Paris")
	f.Fuzz(func(t *testing.T, joined string, unit uint8) {
		texts := strings.Split(joined, "|")
		var column batch.Column
		for _, text := range texts {
			column.AppendBytes([]byte(text))
			var fast, general written
			if fast.scanUsual([]byte(text)) && (!general.scan(&scanner{text: []byte(text)}) || !reflect.DeepEqual(fast, general)) {
				t.Fatalf("%q is %+v, or %+v", text, fast, general)
			}
		}
		parser, micros := Parser{Zone: paris, Unit: sketch.Unit(unit % 6)}, make([]int64, len(texts))
		all, uniform := parser.Uniform(micros, &column)
		for row := 0; uniform && row < len(texts); row++ {
			if st, err := parser.Value(&column, row); err != nil || st.Micros != micros[row] || st.Form != all.Form || all.DateOnly && !st.DateOnly {
				t.Fatalf("%q is %d at once, and %+v, %v alone", texts[row], micros[row], st, err)
			}
		}
		a, b := column.Bytes(0), column.Bytes(len(texts)-1)
		one, oneErr := parser.Join(a, b)
		other, otherErr := parser.Join(b, a)
		if (oneErr == nil) != (otherErr == nil) || oneErr == nil && one != other {
			t.Fatalf("%q and %q are %+v, %v, and the other way round %+v, %v", a, b, one, oneErr, other, otherErr)
		}
	})
}

func TestRememberedOffsetsAreRight(t *testing.T) {
	for _, name := range []string{"Europe/Paris", "America/Havana", "Australia/Lord_Howe", "Pacific/Apia"} {
		zone, _ := time.LoadLocation(name)
		parser := Parser{Zone: zone}
		for wall := time.Date(2010, 1, 1, 0, 0, 0, 0, time.UTC); wall.Year() < 2014; wall = wall.Add(95 * time.Minute) {
			if want, _ := offsetAt(wall, zone, nil); parser.offsetAt(wall.UnixMicro()) != want {
				t.Fatalf("%s at %v", name, wall)
			}
		}
	}
}
