package sqltypes

import "slices"

// kinds says what the names in a statement stand for. A name that is not in it
// is no table's column. Names are not resolved, so every edit must leave a
// value of another kind as it is.
type kinds map[string]kind

// Where two columns share a name, the later kind holds.
type kind uint8

const (
	unknown kind = iota
	plain
	numeric
	digits // text such as 03, which would lose its zero as a number
	// A stored time may have an index, which a collation would put out of use.
	// These two get one only against a time of day that text would misjudge.
	sqlTime    // spelled as by datetime()
	bareTime   // a date, or spelled in another way
	instant    // its column has the collation
	oddTime    // an instant in a spelling that SQLite's date functions do not read
	copiedTime // it may be odd, and needs the collation wherever it goes
	boolean
)

var (
	// Each of these functions returns one of its arguments.
	choosers       = wordSet(`COALESCE IFNULL NULLIF MIN MAX`)
	windowChoosers = wordSet(`LAG LEAD FIRST_VALUE LAST_VALUE NTH_VALUE`)
)

// choices returns the expressions of which n gives one, if it is of that sort.
func (n *node) choices() (choices []sequence) {
	inner := n.inner
	if inner.at(0).is("DISTINCT") {
		inner = inner[1:]
	}
	arguments := inner.split(",")
	switch {
	case n.class == caseOf:
		for _, branch := range inner.split("WHEN")[1:] {
			choices = append(choices, branch.split("THEN", "ELSE")[1:]...)
		}
	case n.class == parentheses && slices.ContainsFunc(inner, func(n *node) bool { return n.is("SELECT") }):
		for _, item := range inner.resultColumns() {
			expression, _, _ := item.cutAlias()
			choices = append(choices, expression)
		}
	case n.class == parentheses && len(arguments) == 1, n.class == call && choosers[n.word]:
		return arguments
	case n.class == call && windowChoosers[n.word]:
		return append(arguments[:1:1], arguments[min(2, len(arguments)):]...)
	case n.class == call && (n.word == "IIF" || n.word == "IF"):
		for i, argument := range arguments {
			if i%2 == 1 || i == len(arguments)-1 {
				choices = append(choices, argument)
			}
		}
	}
	return choices
}

// mayBe reports whether an operand can give the value of a name of that kind.
func (k kinds) mayBe(n *node, wanted kind) bool {
	if n.class == name {
		return k[n.word] == wanted
	}
	return slices.ContainsFunc(n.choices(), func(choice sequence) bool { return len(choice) == 1 && k.mayBe(choice[0], wanted) })
}

func (k kinds) has(wanted ...kind) bool {
	for _, kind := range k {
		if slices.Contains(wanted, kind) {
			return true
		}
	}
	return false
}

// learnAliases gives each new name the kind of what it names.
func (k kinds) learnAliases(s sequence) {
	for _, item := range s.resultColumns() {
		if expression, alias, named := item.cutAlias(); named {
			k.learn(alias, expression)
		}
	}
	for i, n := range s {
		if n.class != call || !s.at(i+1).is("AS") {
			continue
		}
		names := n.inner.split(",")
		for position, item := range queryAfterAs(s[i+2:]).resultColumns() {
			expression, _, _ := item.cutAlias()
			k.learn(names[position%len(names)].at(0).word, expression)
		}
	}
}

// queryAfterAs finds the query in WITH r(a, b) AS (...) or CREATE VIEW v(a, b) AS ...
func queryAfterAs(rest sequence) sequence {
	switch first := rest.at(0); {
	case first.is("SELECT"):
		return rest
	case first.is("NOT"): // MATERIALIZED
		return rest.at(1).inner
	}
	return rest.at(0).inner
}

func (k kinds) learn(alias string, expression sequence) {
	if k.isArithmetic(expression) {
		k[alias] = max(k[alias], numeric)
	}
	for _, learnt := range []kind{digits, sqlTime, bareTime, instant, oddTime, copiedTime, boolean} {
		if len(expression) == 1 && k.mayBe(expression[0], learnt) {
			k[alias] = max(k[alias], learnt)
		}
	}
}
