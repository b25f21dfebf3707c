package sqltypes

import (
	"slices"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/batch"
)

// An edit is what goes around an operand.
type edit struct{ before, after string }

var (
	asNumber  = edit{numberFunction + "(", ")"}
	asValue   = edit{"CAST(", " AS NUMERIC)"}
	respelled = edit{respellFunction + "(", ")"}
	asTime    = edit{"", " COLLATE " + timeCollation}
)

var (
	numberFunctions = wordSet(`SUM TOTAL AVG ABS ROUND SIGN MEDIAN MOD POW POWER CEIL CEILING FLOOR TRUNC LIKELY UNLIKELY`)
	countFunctions  = wordSet(`COUNT LENGTH INSTR UNICODE UNIXEPOCH JULIANDAY ROW_NUMBER RANK DENSE_RANK NTILE`)
	dateFunctions   = wordSet(`DATE TIME DATETIME STRFTIME JULIANDAY UNIXEPOCH TIMEDIFF`)
	textTypes       = wordSet(`TEXT VARCHAR CHAR CHARACTER NVARCHAR NCHAR CLOB BLOB STRING`)
)

// A use is what a sign does with the operand beside it, from the loosest sign to the tightest.
type use uint8

const (
	passed use = iota
	tested
	compared
	computed
	joined
)

var signUses = func() map[string]use {
	uses := map[string]use{}
	for u, signs := range map[use]string{
		tested:   `AND OR`,
		compared: `= == != <> < <= > >= IS IN BETWEEN LIKE GLOB REGEXP MATCH ESCAPE ISNULL NOTNULL NOT`,
		computed: `+ - * / % & | << >> ~`,
		joined:   `|| -> ->> COLLATE`,
	} {
		for word := range wordSet(signs) {
			uses[word] = u
		}
	}
	return uses
}()

func useBy(n *node) use {
	if n.isOperand() {
		return passed
	}
	return signUses[n.word]
}

// useOf says which of the signs beside an operand takes it.
func (s sequence) useOf(i int) use {
	before := useBy(s.at(i - 1))
	switch sign := s.at(i - 1); {
	case sign.is("NOT") && !s.at(i-2).is("IS"), sign.is("WHERE", "HAVING", "ON"):
		before = tested
	case sign.is("AND") && s.endsBetween(i-1), sign.is("FROM") && s.at(i-2).is("DISTINCT"):
		before = compared
	}
	return max(before, useBy(s.at(i+1)))
}

func (s sequence) endsBetween(and int) bool {
	for _, n := range slices.Backward(s[:and]) {
		if n.is("BETWEEN", "AND") {
			return n.is("BETWEEN")
		}
	}
	return false
}

// mark finds the edits for the operands of one sequence.
func (k kinds) mark(s sequence) {
	assigning := false
	for i, n := range s {
		switch {
		case n.isOperand():
			use, isAlias := s.useOf(i), s.at(i-1).is("AS") || s.at(i-1).isOperand()
			if use == tested || use == computed {
				k.wantNumber(s[i : i+1])
			} else if use == passed && !isAlias && n.class == name && k[n.word] == copiedTime {
				n.edit = asTime // for ORDER BY, GROUP BY, DISTINCT, min and max
			}
			k.markInside(n)
		case n.is("SET", "WHERE", "FROM", "RETURNING", ";"):
			assigning = n.is("SET")
		case n.is("=") && assigning && s.at(i-2).is("SET", ","):
		case n.is("=", "==", "!=", "<>", "<", "<=", ">", ">=", "IS", "IN", "BETWEEN"):
			k.markComparison(s, i)
		}
	}
}

// wantNumber converts an expression that may be a boolean. It takes in unknown
// names too, which covers every way to rename a column: the word true is never
// meant as the number 0.
func (k kinds) wantNumber(expression sequence) {
	if len(expression) == 1 && (k.mayBe(expression[0], boolean) || k.has(boolean) && k.mayBe(expression[0], unknown)) {
		expression[0].edit = asNumber
	}
}

// wantReadable respells the argument of a date function. As wantNumber does, it takes in unknown names.
func (k kinds) wantReadable(argument sequence) {
	if len(argument) != 1 {
		return
	}
	n := argument[0]
	if k.mayBe(n, oddTime) || k.mayBe(n, copiedTime) || k.has(oddTime, copiedTime) && k.mayBe(n, unknown) {
		n.edit = respelled
	}
}

func (k kinds) markInside(n *node) {
	inner := n.inner
	switch {
	case n.class == caseOf:
		k.markCase(inner)
	case n.class != call:
	case numberFunctions[n.word]:
		for _, argument := range inner.split(",", "DISTINCT") {
			k.wantNumber(argument)
		}
	case dateFunctions[n.word]:
		for _, argument := range inner.split(",") {
			k.wantReadable(argument)
		}
	case n.word == "IIF" || n.word == "IF":
		arguments := inner.split(",")
		for i := 0; i < len(arguments)-1; i += 2 {
			k.wantNumber(arguments[i])
		}
	case n.word == "CAST" && inner.at(1).is("AS") && !textTypes[inner.at(2).word]:
		k.wantNumber(inner[:1])
	}
	// coalesce(b, false) must not give both the word false and 0.
	choices := n.choices()
	if n.class != parentheses && slices.ContainsFunc(choices, k.isNumber) && !slices.ContainsFunc(choices, isText) {
		k.convertBooleans(choices)
	}
}

func (k kinds) markCase(inner sequence) {
	branches := inner.split("WHEN")
	sides := []sequence{branches[0]}
	for _, branch := range branches[1:] {
		condition := branch.split("THEN")[0]
		sides = append(sides, condition)
		if len(branches[0]) == 0 {
			k.wantNumber(condition)
		}
	}
	if len(branches[0]) > 0 {
		k.compare(sides)
	}
}

func (k kinds) isNumber(expression sequence) bool {
	n := expression.at(0)
	return len(expression) > 1 || n.class == otherLiteral && n.word != "NULL" || n.class == name && (k[n.word] == plain || k[n.word] == numeric) ||
		n.class == parentheses && slices.ContainsFunc(n.choices(), k.isNumber)
}

func isText(expression sequence) bool {
	return len(expression) == 1 && expression[0].class == textLiteral || expression.at(1).is("||", "->", "->>", "COLLATE")
}

// markComparison finds the sides of the comparison whose sign is s[i].
func (k kinds) markComparison(s sequence, i int) {
	left, right := i-1, i+1
	if s.at(left).is("NOT") {
		left--
	}
	for s[i].is("IS") && s.at(right).is("NOT", "DISTINCT", "FROM") {
		right++
	}
	sides, other := []sequence{s.side(left)}, s.at(right)
	switch {
	case other.class == otherLiteral && other.word == "NULL":
		return
	case other.class == otherLiteral && (other.word == "TRUE" || other.word == "FALSE"):
		k.wantNumber(sides[0])
		return
	case s[i].is("IN") && other.choices() != nil:
		sides = append(sides, other.choices()...)
	case s[i].is("IN"):
		sides = append(sides, other.inner.split(",")...)
	case s[i].is("BETWEEN"):
		and := right + slices.IndexFunc(s[right:], func(n *node) bool { return n.is("AND") })
		sides = append(sides, s.side(right), s.side(and+1))
	default:
		sides = append(sides, s.side(right))
	}
	k.compare(sides)
}

// side returns the operand at i, with the sign that takes it if that is tighter than a comparison.
func (s sequence) side(i int) sequence {
	switch {
	case !s.at(i).isOperand():
		return nil
	case s.useOf(i) == joined:
		return sequence{s[i], {word: "||"}}
	case s.useOf(i) == computed:
		return sequence{s[i], {word: "+"}}
	}
	return s[i : i+1]
}

func (k kinds) compare(sides []sequence) {
	// Beside text, a column needs no edit, and keeps its collation and its index.
	staysText := func(side sequence) bool {
		return len(side) == 1 && side[0].class == name && k[side[0].word] == boolean || isText(side) && !isBooleanWord(side)
	}
	if !slices.ContainsFunc(sides, isText) || !slices.ContainsFunc(sides, staysText) {
		k.convertBooleans(sides)
	}
	for _, side := range sides {
		switch {
		case len(side) != 1 || side[0].edit == asNumber:
		case k.mayBe(side[0], digits) && slices.ContainsFunc(sides, k.isArithmetic):
			side[0].edit = asValue
		case k.needsCollation(side[0], sides):
			side[0].edit = asTime
		}
	}
}

// isArithmetic is for what is surely a number.
func (k kinds) isArithmetic(side sequence) bool {
	switch n := side.at(0); {
	case side.at(1).is("||"):
		return false
	case side.at(1).is("+", "-", "*", "/", "%"):
		return true
	case n.class == otherLiteral:
		return strings.ContainsAny(n.word[:1], ".0123456789")
	case n.class == name:
		return k[n.word] == numeric
	case n.class == call && n.word == "CAST":
		return n.inner.at(len(n.inner)-1).is("INT", "INTEGER", "BIGINT", "REAL", "NUMERIC")
	case n.class == call && (numberFunctions[n.word] || countFunctions[n.word]):
		return true
	default:
		return slices.ContainsFunc(n.choices(), k.isArithmetic)
	}
}

func (k kinds) needsCollation(n *node, sides []sequence) bool {
	of := k.timeKind(n)
	return of >= instant || slices.ContainsFunc(sides, func(side sequence) bool {
		other := side.at(0)
		if other.class == call && other.word == "DATETIME" {
			return of == bareTime
		}
		hasClock := other.class == textLiteral && len(other.word) > dateLength
		return hasClock && (of == bareTime || of == sqlTime && !isSQLTime(other.word))
	})
}

// timeKind returns unknown for what is no time.
func (k kinds) timeKind(n *node) kind {
	if n.class == call && (n.word == "DATE" || n.word == "DATETIME") {
		of := k.timeKind(n.inner.at(0))
		switch {
		case of == unknown || of >= instant:
			return of
		case n.word == "DATE":
			return bareTime
		}
		return sqlTime
	}
	for _, of := range []kind{copiedTime, oddTime, instant, bareTime, sqlTime} {
		if k.mayBe(n, of) {
			return of
		}
	}
	return unknown
}

func isBooleanWord(side sequence) bool {
	_, ok := batch.ParseBool([]byte(side.at(0).word))
	return ok && len(side) == 1 && side[0].class == textLiteral
}

// convertBooleans makes numbers of all the expressions, if one of them is a boolean.
func (k kinds) convertBooleans(expressions []sequence) {
	if !slices.ContainsFunc(expressions, func(e sequence) bool { return len(e) == 1 && k.mayBe(e[0], boolean) }) {
		return
	}
	for _, e := range expressions {
		if len(e) == 1 && e[0].class != otherLiteral {
			e[0].edit = asNumber
		}
	}
}
