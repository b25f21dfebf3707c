package main

import (
	"bytes"
	"debug/buildinfo"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const noticesName = "THIRD-PARTY-NOTICES.txt"

const noticesPreface = `Besides lastseen's own code, this package contains Go's runtime and standard
library, and code from the Go modules named below, unchanged. Their licences and
notices follow. "go mod download MODULE@VERSION" fetches a module's source.
`

// notices gathers the licences of all that is linked into some Go programs or libraries.
func notices(binaries ...string) ([]byte, error) {
	modules, err := linkedModules(binaries)
	if err != nil {
		return nil, err
	}
	licence, err := goLicence()
	if err != nil {
		return nil, err
	}
	text := appendNotice([]byte(noticesPreface), "Go: LICENSE", licence)
	for _, m := range modules {
		if text, err = appendModule(text, m); err != nil {
			return nil, err
		}
	}
	return text, nil
}

func appendNotice(text []byte, title string, notice []byte) []byte {
	return fmt.Appendf(text, "\n\n======== %s\n\n%s\n", title, bytes.TrimRight(notice, "\r\n"))
}

type module struct{ name, folder string }

// linkedModules asks the binaries, since what is linked depends on the system and the build tags.
func linkedModules(binaries []string) ([]module, error) {
	var paths []string
	for _, binary := range binaries {
		info, err := buildinfo.ReadFile(binary)
		if err != nil {
			return nil, err
		}
		for _, dependency := range info.Deps {
			paths = append(paths, dependency.Path)
		}
	}
	if len(paths) == 0 {
		return nil, nil
	}
	slices.Sort(paths)
	listed, err := askGo(append([]string{"list", "-m", "-f", "{{.Path}}@{{.Version}} {{.Dir}}"}, slices.Compact(paths)...)...)
	if err != nil {
		return nil, err
	}
	var modules []module
	for line := range strings.SplitSeq(listed, "\n") {
		name, folder, _ := strings.Cut(line, " ")
		modules = append(modules, module{name, folder})
	}
	return modules, nil
}

// askGo runs the toolchain that `go run` put first on the PATH.
func askGo(args ...string) (string, error) {
	command := exec.Command("go", args...)
	command.Stderr = os.Stderr
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return strings.TrimSpace(string(output)), nil
}

func goLicence() ([]byte, error) {
	root, err := askGo("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	// Homebrew moves the file up. Others drop it, but keep the copy in Go's own vendored code.
	for _, folder := range []string{".", "..", "src/vendor/golang.org/x/net"} {
		if text, err := os.ReadFile(filepath.Join(root, folder, "LICENSE")); err == nil {
			return text, nil
		}
	}
	return nil, fmt.Errorf("the Go in %s has no LICENSE file: build the packages with an official release of Go", root)
}

var (
	noticeFile = regexp.MustCompile(`(^|/)((UN)?LICEN[CS]E|COPYING|COPYRIGHT|NOTICE|PATENTS|AUTHORS)[^/]*$|` +
		`(?i)(^|/)(licen[cs]e|copying|notice)(\.md|\.txt)?$|^licen[cs]es/`)
	licenceAtTop = regexp.MustCompile(`(?i)^((un)?licen[cs]e|copying)`)
)

// appendModule also looks in the module's folders, where code that it borrowed has its own licence.
func appendModule(text []byte, m module) ([]byte, error) {
	files, licensed := os.DirFS(m.folder), false
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && entry.Name() == "testdata":
			return fs.SkipDir
		case entry.IsDir() || path.Ext(name) == ".go" || !noticeFile.MatchString(name):
			return nil
		}
		notice, err := fs.ReadFile(files, name)
		text = appendNotice(text, m.name+": "+name, notice)
		licensed = licensed || licenceAtTop.MatchString(name)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("reading the module %s: %w", m.name, err)
	}
	if !licensed {
		return nil, fmt.Errorf("the module %s has no licence file, so it cannot be shipped", m.name)
	}
	return text, nil
}
