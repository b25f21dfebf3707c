// Command bench runs lastseen and its peers in turn on the same data.
package main

import (
	_ "github.com/apache/datasketches-go/cpc"
	_ "github.com/axiomhq/hyperloglog"
	_ "github.com/jedib0t/go-pretty/v6/table"
	_ "github.com/lastseen-sql/lastseen/engines/sqlite"
	_ "gonum.org/v1/plot/plotter"
)

func main() {}
