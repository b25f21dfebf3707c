package shell

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/peterh/liner"
)

// history keeps entries across runs. It is a comfort, so a file that cannot be
// read or written is no error.
type history struct {
	editor *liner.State
	path   string
}

func openHistory(editor *liner.State) history {
	path, chosen := os.LookupEnv("LASTSEEN_HISTORY")
	home, err := os.UserHomeDir()
	if !chosen && err == nil {
		path = filepath.Join(home, ".lastseen_history")
	}
	saved, _ := os.ReadFile(path)
	// liner's own ReadHistory gives up at a line of over 4 KiB.
	for line := range strings.Lines(string(saved)) {
		editor.AppendHistory(strings.TrimSuffix(line, "\n"))
	}
	return history{editor, path}
}

// add makes one entry of a statement's lines, so that it comes back whole.
func (h history) add(lines []string) {
	entry := strings.Join(lines, " ")
	if strings.TrimSpace(entry) == "" {
		return
	}
	// On one line, a comment would swallow what followed it.
	if !slices.ContainsFunc(lines[:len(lines)-1], func(line string) bool { return strings.Contains(line, "--") }) {
		lines = []string{entry}
	}
	for _, line := range lines {
		h.editor.AppendHistory(line)
	}
	var all bytes.Buffer
	_, err := h.editor.WriteHistory(&all)
	if err == nil && h.path != "" {
		_ = os.WriteFile(h.path, all.Bytes(), 0o600)
	}
}
