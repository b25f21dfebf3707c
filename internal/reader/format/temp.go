package format

import (
	"fmt"
	"os"
)

// TempFile unlinks the file at once where the system allows that, so that
// even a killed process leaves no copy of the user's data.
func TempFile() (*os.File, error) {
	file, err := os.CreateTemp("", "lastseen-")
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary file: %w", err)
	}
	_ = os.Remove(file.Name())
	return file, nil
}

// RemoveTemp closes and removes a file from TempFile.
func RemoveTemp(file *os.File) {
	file.Close()
	_ = os.Remove(file.Name())
}
