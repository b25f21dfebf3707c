package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"github.com/jedib0t/go-pretty/v6/table"
)

// page is the measured parts of methods.md.
type page struct {
	sections []section
	notes    []section // printed, but not part of the page
	figures  []figure
}

// section stands in the page between <!-- NAME --> and <!-- end -->.
type section struct{ name, text string }

func (p *page) add(name, text string) { p.sections = append(p.sections, section{name, text}) }

func (p *page) write(folder string) error {
	path := filepath.Join(folder, "methods.md")
	contents, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	text := string(contents)
	for _, s := range p.sections {
		opening, closing := "<!-- "+s.name+" -->", "<!-- end -->"
		before, rest, _ := strings.Cut(text, opening)
		_, after, found := strings.Cut(rest, closing)
		if !found {
			return fmt.Errorf("%s has no place from %s to %s", path, opening, closing)
		}
		text = before + opening + "\n\n" + s.text + "\n\n" + closing + after
	}
	for _, f := range p.figures {
		picture, err := f.svg()
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, "methods-"+f.name+".svg"), picture, 0o666); err != nil {
			return err
		}
	}
	return os.WriteFile(path, []byte(text), 0o666)
}

// markdown takes the first row as the header.
func markdown(rows []table.Row) string {
	t := table.NewWriter()
	t.AppendHeader(rows[0])
	t.AppendRows(rows[1:])
	return t.RenderMarkdown()
}

func machine() string {
	processor := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if name := regexp.MustCompile(`model name\s*: (.*\S)`).FindSubmatch(info); name != nil {
		processor = string(name[1])
	}
	return fmt.Sprintf("Measured on %d cores (%s), with %s on %s.", runtime.NumCPU(), processor, runtime.Version(), runtime.GOOS)
}

func duration(ns float64) string { return scaled(ns, "ns", "µs", "ms", "s") }

func byteSize(bytes float64) string { return scaled(bytes, "B", "KB", "MB") }

func scaled(value float64, units ...string) string {
	for value >= 999.5 && len(units) > 1 {
		value, units = value/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", value, units[0])
}
