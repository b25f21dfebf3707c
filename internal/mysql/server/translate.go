package server

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"
)

// padTimes repairs times sent in binary form. The library writes their fields
// without leading zeros, and so turns 50 microseconds into half a second.
func padTimes(prepared *mysql.PrepareData) {
	for i, kind := range prepared.ParamsType {
		switch query.Type(kind) {
		case sqltypes.Date, sqltypes.Datetime, sqltypes.Timestamp:
		default:
			continue
		}
		parameter := prepared.BindVars[fmt.Sprintf("v%d", i+1)]
		var year, month, day, hour, minute, second, micro int
		switch n, _ := fmt.Sscanf(string(parameter.GetValue()), "%d-%d-%d %d:%d:%d.%d", &year, &month, &day, &hour, &minute, &second, &micro); n {
		case 3:
			parameter.Value = fmt.Appendf(nil, "%04d-%02d-%02d", year, month, day)
		case 6, 7:
			parameter.Value = fmt.Appendf(nil, "%04d-%02d-%02d %02d:%02d:%02d.%06d", year, month, day, hour, minute, second, micro)
		}
	}
}

// flattened matches a numbered error that the engine has turned into plain text.
var flattened = regexp.MustCompile(` \(errno (\d+)\) \(sqlstate (\w{5})\)$`)

// tooLong matches the engine's refusal of a value, which spells a blob in decimal.
var tooLong = regexp.MustCompile(`(?s)^string '(\[\d)?.*' is too large for column ('.*')$`)

// forClient gives an error the number and state that MySQL would.
func forClient(err error) *mysql.SQLError {
	numbered := *sql.CastSQLError(err)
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
		return mysql.NewSQLError(mysql.ERQueryInterrupted, "70100", "Query execution was interrupted")
	case strings.HasPrefix(numbered.Message, "syntax error"):
		numbered.Num, numbered.State = mysql.ERParseError, mysql.SSClientError
	case numbered.Num == mysql.ERDupEntry: // JDBC and PDO go by the state
		numbered.State = mysql.SSDupKey
	}
	numbered.Message = shorten(numbered.Message, 1024)
	return &numbered
}

// dropShortInfo removes a remark such as "Statement prepared" from an OK. The
// library writes '#' in place of its length, and the C clients call the packet
// malformed if fewer bytes than that follow.
func dropShortInfo(result *sqltypes.Result) {
	if len(result.Info) < '#' {
		result.Info = ""
	}
}

// tidyNames is for columns named after their expression, which may hold a whole
// sketch as a literal. PyMySQL fails on a name that is not UTF-8.
func tidyNames(fields []*query.Field) {
	for _, field := range fields {
		field.Name, field.OrgName = shorten(field.Name, 256), shorten(field.OrgName, 256)
	}
}

// shorten returns valid UTF-8 of about limit bytes at most. It keeps both ends,
// since the engine puts a long value in the middle of its messages.
func shorten(text string, limit int) string {
	if len(text) > limit {
		text = text[:limit/2] + "..." + text[len(text)-limit/2:]
	}
	return strings.ToValidUTF8(text, "?")
}
