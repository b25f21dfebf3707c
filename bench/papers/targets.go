package main

import (
	"database/sql"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jedib0t/go-pretty/v6/table"

	"github.com/lastseen-sql/lastseen/engines/sqlite"
	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/kskb"
)

func targets(sc scale, p *page) error {
	rows := []table.Row{{"work", "beside", "measured", "the other", "ratio", "spread", "target"}}
	for _, measure := range []func(scale) ([]table.Row, error){skybandTargets, rollingTargets} {
		more, err := measure(sc)
		if err != nil {
			return err
		}
		rows = append(rows, more...)
	}
	p.notes = append(p.notes, section{"targets", markdown(rows)})
	return nil
}

// race runs the contenders in turn, round after round, so that a slow spell of
// the machine falls on both sides of a ratio. It returns each one's times.
func (sc scale) race(ops int, contenders ...func() error) ([][]float64, error) {
	times := make([][]float64, len(contenders))
	for range sc.rounds {
		for i, work := range contenders {
			ns, err := sc.each(ops, work)
			if err != nil {
				return nil, err
			}
			times[i] = append(times[i], ns)
		}
	}
	return times, nil
}

func verdict(target string, met bool) string {
	if met {
		return target + ": met"
	}
	return target + ": MISSED"
}

func ratioRow(work, beside string, ours, theirs []float64, most float64) table.Row {
	ratios := make([]float64, len(ours))
	for i := range ratios {
		ratios[i] = ours[i] / theirs[i]
	}
	return table.Row{
		work, beside, duration(median(ours)), duration(median(theirs)), fmt.Sprintf("%.2f", median(ratios)),
		fmt.Sprintf("%.2f to %.2f", slices.Min(ratios), slices.Max(ratios)), verdict(fmt.Sprint(most), median(ratios) <= most),
	}
}

func skybandTargets(sc scale) (rows []table.Row, err error) {
	s := stream{items: workload.Items(sc.rows), times: workload.Times(sc.rows, sc.rows)}
	var last sketch.Window
	build := func(method string) func() error {
		return func() (err error) {
			last, err = asInSQL(method, 0)()
			if err == nil {
				s.feed(last, 0)
			}
			return err
		}
	}
	for _, order := range []string{"in order", "shuffled"} {
		times, err := sc.race(sc.rows, build("pcsa"), build("kskb"))
		if err != nil {
			return nil, err
		}
		rows = append(rows, ratioRow("`kskb` add, rows "+order, "`pcsa`", times[1], times[0], 10))
		rand.New(rand.NewPCG(9001, 7)).Shuffle(sc.rows, func(i, j int) {
			s.items[i], s.items[j], s.times[i], s.times[j] = s.items[j], s.items[i], s.times[j], s.times[i]
		})
	}

	band := last.(*kskb.Sketch)
	slices.Sort(s.items)
	n := float64(len(slices.Compact(s.items)))
	k := min(float64(band.K()), n)
	expected := k * (1 + math.Log(n/k))
	ratio := float64(band.Len()) / expected
	return append(rows, table.Row{
		"`kskb` entries", "k(1 + ln(n/k))", band.Len(), int(expected), fmt.Sprintf("%.2f", ratio), "", verdict("0.9 to 1.1", math.Abs(ratio-1) <= 0.1),
	}), nil
}

func rollingTargets(sc scale) (rows []table.Row, err error) {
	events := sc.rows / 20
	db, err := eventTable(events)
	if err != nil {
		return nil, err
	}
	defer db.Close()
	over := func(function string, frame int) func() error {
		query := fmt.Sprintf("SELECT max(c) FROM (SELECT %s(x) OVER (ORDER BY id ROWS %d PRECEDING) AS c FROM events)", function, frame-1)
		return func() error { return db.QueryRow(query).Scan(new(int64)) }
	}
	const long, short = 100_000, 1000
	times, err := sc.race(events, over("sum", long),
		over("distinct_exact", long), over("distinct_exact", short), over("distinct_approx", long), over("distinct_approx", short))
	if err != nil {
		return nil, err
	}
	for i, function := range []string{"distinct_exact", "distinct_approx"} {
		work := "`" + function + "`, frame of 100,000"
		rows = append(rows, ratioRow(work, "`sum(x)`", times[1+2*i], times[0], 3), ratioRow(work, "a frame of 1,000", times[1+2*i], times[2+2*i], 1.5))
	}
	return rows, nil
}

func eventTable(rows int) (*sql.DB, error) {
	if err := sqlite.Register(); err != nil {
		return nil, err
	}
	db, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	_, err = db.Exec("CREATE TABLE events (id INTEGER PRIMARY KEY, x INTEGER); BEGIN")
	for _, item := range workload.Items(rows) {
		if err == nil {
			_, err = db.Exec("INSERT INTO events (x) VALUES (?)", item>>24) // 39 bits, so that sum does not overflow
		}
	}
	if err == nil {
		_, err = db.Exec("COMMIT")
	}
	return db, err
}
