package sqltypes

import (
	"regexp"
	"slices"
	"strings"
)

// A node is an operand, or one word or sign between operands. The tree has only
// as much grammar as it takes to tell where an operand begins and ends.
type node struct {
	class class
	// word is the upper-case keyword or sign, or the name of a column or function without its quotes.
	word       string
	start, end int
	nameStart  int      // after any table and schema
	inner      sequence // between the parentheses, or between CASE and END
	window     sequence // in a call's FILTER and OVER

	edit  edit
	alias string // to follow the node, where edits would rename a result column
}

type class uint8

const (
	sign class = iota // or keyword
	name
	textLiteral
	otherLiteral
	call
	parentheses
	caseOf
)

func (n *node) is(words ...string) bool { return n.class == sign && slices.Contains(words, n.word) }

func (n *node) isOperand() bool { return n.class != sign }

// A sequence is the nodes at one depth.
type sequence []*node

// at returns an empty sign beyond either end.
func (s sequence) at(i int) *node {
	if i < 0 || i >= len(s) {
		return &node{}
	}
	return s[i]
}

func (s sequence) split(separators ...string) (parts []sequence) {
	start := 0
	for i, n := range s {
		if n.is(separators...) {
			parts, start = append(parts, s[start:i]), i+1
		}
	}
	return append(parts, s[start:])
}

// walk visits a sequence after all those inside it.
func (s sequence) walk(visit func(sequence)) {
	for _, n := range s {
		n.inner.walk(visit)
		n.window.walk(visit)
	}
	if len(s) > 0 {
		visit(s)
	}
}

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

var (
	keywords = wordSet(`ALL AND AS BETWEEN BY CASE COLLATE DISTINCT ELSE ESCAPE EXCEPT EXISTS FROM GROUP HAVING IN INTERSECT IS
		ISNULL JOIN LIMIT NOT NOTNULL ON OR ORDER RETURNING SELECT SET THEN UNION USING VALUES WHEN WHERE`)
	// Elsewhere than after an operand, these are names.
	infixKeywords = wordSet(`END GLOB LIKE MATCH REGEXP WINDOW`)
	literalWords  = wordSet(`NULL TRUE FALSE`)
)

// token matches a gap, a quote, a number, a word or a sign.
var token = regexp.MustCompile(`^(?s:\s+|--[^\n]*|/\*.*?(?:\*/|$)|[xX]?(?:'[^']*')+|(?:"[^"]*")+|(?:` + "`[^`]*`" + `)+|\[[^\]]*\]|` +
	`(?:\d[\d_]*\.?|\.\d)[\d_]*(?:[eE][-+]?\d)?\w*|[?:@]?[\w$[:^ascii:]]+|->>|->|\|\||<<|>>|<=|>=|==|!=|<>|.)`)

func tokenize(sql string) (tokens sequence) {
	for start := 0; start < len(sql); {
		text := token.FindString(sql[start:])
		n := &node{start: start, nameStart: start, end: start + len(text), word: strings.ToUpper(text)}
		start = n.end
		switch first := text[0]; {
		case first <= ' ' || strings.HasPrefix(text, "--") || strings.HasPrefix(text, "/*"):
			continue
		case len(text) == 1 && !isWordByte(first), keywords[n.word]:
		case first == '\'':
			n.class, n.word = textLiteral, unquote(n.word)
		case first == '"' || first == '`' || first == '[':
			n.class, n.word = name, unquote(n.word)
		case first-'0' <= 9 || strings.ContainsRune(".?:@$", rune(first)) || strings.HasPrefix(n.word, "X'") || literalWords[n.word]:
			n.class = otherLiteral
		case isWordByte(first):
			n.class = name
		}
		tokens = append(tokens, n)
	}
	return tokens
}

func isWordByte(c byte) bool { return c >= 0x80 || c == '_' || c-'0' <= 9 || (c|0x20)-'a' < 26 }

func unquote(text string) string {
	if len(text) < 2 {
		return text
	}
	return strings.ReplaceAll(text[1:len(text)-1], text[len(text)-1:]+text[len(text)-1:], text[len(text)-1:])
}

// maxDepth is above what SQLite's own parser takes.
const maxDepth = 5000

type parser struct {
	tokens sequence
	end    int // of the last token taken
	depth  int
}

func parse(tokens sequence) sequence { return (&parser{tokens: tokens}).until(";;") }

func (p *parser) take() *node {
	n := *p.tokens[0]
	p.tokens, p.end = p.tokens[1:], n.end
	return &n
}

// until reads nodes up to a closing word, and takes that too.
func (p *parser) until(closing string) (nodes sequence) {
	p.depth++
	for len(p.tokens) > 0 && p.depth < maxDepth {
		n := p.take()
		last := len(nodes) - 1
		afterOperand := nodes.at(last).isOperand() || nodes.at(last).is("ISNULL", "NOTNULL") || nodes.at(last).is("NOT") && nodes.at(last-1).isOperand()
		if n.class == name && afterOperand && infixKeywords[n.word] && n.end-n.start == len(n.word) {
			n.class = sign
		}
		if n.is(closing) {
			break
		}
		p.complete(n)
		nodes = append(nodes, n)
	}
	p.depth--
	return nodes
}

// complete reads the rest of the operand that n starts.
func (p *parser) complete(n *node) {
	switch {
	case n.is("("):
		n.class, n.inner = parentheses, p.until(")")
	case n.is("CASE"):
		n.class, n.inner = caseOf, p.until("END")
	case n.class == name && p.tokens.at(0).is("("):
		p.take()
		n.class, n.inner = call, p.until(")")
		p.completeWindow(n)
	case n.class == name:
		for p.tokens.at(0).is(".") && len(p.tokens) > 1 {
			p.take()
			part := p.take()
			n.word, n.nameStart = part.word, part.start
		}
	}
	n.end = p.end
}

func (p *parser) completeWindow(n *node) {
	for _, word := range []string{"FILTER", "OVER"} {
		if p.tokens.at(0).class != name || p.tokens.at(0).word != word {
			continue
		}
		if p.tokens.at(1).is("(") {
			p.take()
			p.take()
			n.window = append(n.window, p.until(")")...)
		} else if word == "OVER" && p.tokens.at(1).class == name {
			p.take()
			p.take()
		}
	}
}

// resultColumns returns the items of each SELECT or RETURNING in s.
func (s sequence) resultColumns() (items []sequence) {
	for i := 0; i < len(s); i++ {
		if !s[i].is("SELECT", "RETURNING") {
			continue
		}
		if s.at(i+1).is("DISTINCT", "ALL") {
			i++
		}
		end := i + 1
		for end < len(s) && !s.endsResultColumns(end) {
			end++
		}
		items, i = append(items, s[i+1:end].split(",")...), end-1
	}
	return items
}

func (s sequence) endsResultColumns(i int) bool {
	return s[i].is("FROM") && !s[i-1].is("DISTINCT") ||
		s[i].is("WHERE", "GROUP", "HAVING", "WINDOW", "ORDER", "LIMIT", "UNION", "INTERSECT", "EXCEPT", "ON", "RETURNING", ";")
}

// cutAlias splits a result column into its expression and its name, if it has one.
func (s sequence) cutAlias() (expression sequence, alias string, named bool) {
	last := s.at(len(s) - 1)
	switch before := s.at(len(s) - 2); {
	case before.is("AS"):
		return s[:len(s)-2], last.word, true
	case (last.class == name || last.class == textLiteral) && (before.isOperand() || before.is("ISNULL", "NOTNULL")):
		return s[:len(s)-1], last.word, true
	}
	return s, "", false
}

// Words returns a script's names, texts, keywords and signs in upper case, without their quotes.
func Words(script string) map[string]bool { return tokenize(script).words() }

func (s sequence) words() map[string]bool {
	words := map[string]bool{}
	for _, n := range s {
		words[n.word] = true
	}
	return words
}
