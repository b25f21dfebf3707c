package corrections

import (
	"context"
	"regexp"
	"strconv"
	"strings"

	"github.com/dolthub/vitess/go/mysql"
)

// flattened matches a numbered error that the engine has turned into plain text.
var flattened = regexp.MustCompile(` \(errno (\d+)\) \(sqlstate (\w{5})\)$`)

// tooLong matches the engine's refusal of a value, which spells a blob in decimal.
var tooLong = regexp.MustCompile(`(?s)^string '(\[\d)?.*' is too large for column ('.*')$`)

func number(_ error, numbered *mysql.SQLError) {
	if match := flattened.FindStringSubmatch(numbered.Message); match != nil {
		numbered.Num, _ = strconv.Atoi(match[1])
		numbered.State, numbered.Message = match[2], strings.TrimSuffix(numbered.Message, match[0])
	}
	if match := tooLong.FindStringSubmatch(numbered.Message); match != nil {
		numbered.Num, numbered.State = mysql.ERDataTooLong, mysql.SSDataTooLong
		if match[1] != "" {
			numbered.Message = "the value is too large for column " + match[2] + ": a sketch needs LONGBLOB"
		}
	}
	switch {
	case strings.HasSuffix(numbered.Message, context.Canceled.Error()):
		*numbered = *mysql.NewSQLError(mysql.ERQueryInterrupted, "70100", "Query execution was interrupted")
	case strings.HasPrefix(numbered.Message, "syntax error"):
		numbered.Num, numbered.State = mysql.ERParseError, mysql.SSClientError
	case numbered.Num == mysql.ERDupEntry: // JDBC and PDO go by the state
		numbered.State = mysql.SSDupKey
	}
}

func shortenMessage(_ error, sent *mysql.SQLError) { sent.Message = shorten(sent.Message, 1024) }
