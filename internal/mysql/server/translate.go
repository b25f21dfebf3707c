package server

import (
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/lastseen-sql/lastseen/internal/mysql/corrections"
)

var (
	padTimes      = corrections.Parameters
	forClient     = corrections.Error
	dropShortInfo = corrections.Result
)

func tidyNames(fields []*query.Field) { corrections.Result(&sqltypes.Result{Fields: fields}) }
