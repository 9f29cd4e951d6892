"""Hints for the syntax errors that people bring to Peripaton from other languages.

A mistake is known by its *shape*: the tokens round it, with `‸` before the one that was refused.
In a shape N is a name, L a number or a string, and END the end of the text. A bracket that touches
a name is `@(` or `@[`, and `⏎` marks a refused token that starts its line. So the shape of
`fn a b -> 1` is `fn N ‸ N -> L`.
"""

from __future__ import annotations

import re
from itertools import pairwise

from visicalc.lalr.mistakes import Mistake
from visicalc.lalr.scanner import END, Token

NEEDS_PARENTHESES = (
    "inside an invocation, a comparison, `and`, `or`, `not` or leading minus "
    "needs its own parentheses"
)

_CLASS = "a class is declared as `Point : visitor { x; y; }`"
_CREATION = "a value is made with `new` and square brackets: `new Point[1, 2]`, `new Leaf[]`"
_INVOCATION = "an invocation is written `(f a)`, or with extras `(f a <b, c>)`"
_ONE_ACCEPTOR = "an invocation has one acceptor; pass more as extras: `(f a <b, c>)`"
_METHOD = "a method is written `(Class -> e)`, or with names `(Class x <y, z> -> e)`"
_FUNCTION = "a function is `fn x -> e`, or with more parameters `fn x <y, z> -> e`"
_SEQUENCE = "to do one thing and then another, write `let _ = first in second end`"
_PATTERN = "a pattern holds only names, and does not nest; use a `let` for each further level"
_IMPORT = "to use lists.per, write `import lists` or `import lists as name`"

_STARTS = r"(N|L|\(|\[|new|this|acceptor|true|false|fn|let|if|visitor)"
_COMPARES = r"(=|!=|<=?|>=?)"
_SIMPLE = r"(N( \. N)*|L)"
_AT_END = "the end of the text"

# Each row has a regular expression for the shape, a phrase that must be among those the parser
# expected ("" for no such condition), and the hint. The first row that fits is used.
_HINTS = [
    (r"‸ &", "", "write `and`"),
    (r"‸ \|", "", "write `or`"),
    (r"‸ !", "", "write `not`"),
    (r"‸ '", "", 'a string goes in double quotes, "like this"'),
    (r"‸ #", "", "a comment starts with `//`"),
    (r"‸ \\", "", _FUNCTION),
    (r"= ‸ =", "", "equality is a single `=`"),
    (r"< ‸ >", "`(`", "inequality is `!=`"),
    (r"\* ‸ \*|‸ \^", "", "there is no operator for powers; `import numbers` provides `power`"),
    (r"‸ \. L|L \. ‸", "", "a `Real` has digits on both sides of its point: `0.5`, `5.0`"),
    (r", ‸ (\]|>|in (?!=))", "", "no comma goes after the last one"),
    # Declarations
    (r"N ‸ N import|import ‸ L", "", _IMPORT),
    (r"N ‸ (N )?(\{|N N \{)|N ‸ N :", "`:`", _CLASS),
    (r"N : ‸ \{", "", _CLASS),
    (r"def N ‸ (@?\(|N)", "`=`", "to define a function, write `def name = fn x -> e`"),
    (r"‸ (def|import) N", "`}`", "this belongs outside any class; is a `}` missing above?"),
    (r"‸ (def|import|N :)", _AT_END, "the main expression comes last, after all declarations"),
    (r"‸ (N )?->", "`;`", _METHOD),
    (r"‸", "`;`", "each field ends with `;`"),
    (r"\) ‸ [,;]", "`}`", "nothing goes between methods"),
    (r"visitor \{ ‸ N ;", "`}`", "an anonymous visitor has no fields; it captures variables"),
    (r"‸ = >|‸ = ", "`->`", "the arrow is `->`"),
    (r"fn (N )?‸ (@?\(|N|,|->)", "", _FUNCTION),
    (r"‸ (N|,)", "`->`", _METHOD),
    (r"(let|,) N ‸ (@?\(|N)", "`=`", "to bind a function, write `name = fn x -> e`"),
    # Patterns
    (r"(let|,|\() (N \. )?(N @)?\[ (N , )*(N ‸ @?\[|‸ (\[|L|true|false|new))", "", _PATTERN),
    (r"(def|fn|def N|fn N) ‸ @?\[", "", "a pattern stands in a `let`, or at the head of a method"),
    # Keywords
    (r"‸ N =", "`in`", "a comma goes between bindings"),
    (r"‸ N .* then", "`else`", "to go on with another condition, write `else if`"),
    (r"‸ (?!N|L)", "`else`", "an `if` has a value, so it always needs its `else`"),
    (r"else .*‸ end", _AT_END, "only `let` is closed by `end`; an `if` is not"),
    (r"(let|,) ‸ end =", "a name", "`end` is a reserved word"),
    (r"‸ ;", "`+`", _SEQUENCE),
    # Brackets
    (r"new (N \. )?(N|visitor) ‸", "`[`", _CREATION),
    (r"‸ @\[", "`:`", _CREATION),
    (r"‸ @\[", "`+`", "a class needs `new`; to index a list, `import lists` and `(at list <0>)`"),
    (r"‸ @\(", "`+`", _INVOCATION),
    (r"N @\( ([^()]*\) ‸|[^()]*‸ ,)", "", _INVOCATION),
    (rf"N ‸ {_STARTS}", "`:`", _INVOCATION),
    (rf"(^|\) )N = .*⏎ ‸ {_STARTS}", _AT_END, "a constant is declared with `def`: `def x = 1`"),
    (rf"⏎ ‸ {_STARTS}", _AT_END, f"a program has one main expression; {_SEQUENCE}"),
    # Extras and comparisons
    (rf"\( {_SIMPLE} < [^<>]*‸ (,|> \))", "`(`", "extras follow an acceptor: `(f a <b, c>)`"),
    (r"\) < [^<>]*‸ (,|> \))", "`(`", "extras follow an acceptor: `(f a <b, c>)`"),
    (r"\) < [^<>]*‸ (,|>( END| \)| ,| in| end))", "`+`", "extras go inside: `(f a <b, c>)`"),
    (r"‸ \)", "`>`", "close the extras with `>`; a comparison here needs its own parentheses"),
    (rf"> ‸ {_STARTS}", "`)`", "that `>` ends the extras; a comparison needs its own parentheses"),
]


def hint_for(mistake: Mistake) -> str | None:
    if mistake.token.type == END and mistake.opener:
        return None  # The note on the open bracket is more useful.
    shape = _shape(mistake)
    for pattern, expected, hint in _HINTS:
        text = shape if "⏎" in pattern else shape.replace("⏎ ", "")
        if (not expected or expected in mistake.expected) and re.search(pattern, text):
            return hint
    return _operand_hint(mistake, shape)


def _operand_hint(mistake: Mistake, shape: str) -> str | None:
    """The grammar is narrower inside an invocation, where it takes `+` but not `and`."""
    expected, in_parentheses = mistake.expected, mistake.closer == ")"
    in_operand = in_parentheses and "`+`" in expected and "`and`" not in expected
    if mistake.token.text == "not":
        return NEEDS_PARENTHESES if in_parentheses else "put `not` and its operand in parentheses"
    if in_operand and re.search(rf"‸ ({_COMPARES}|and|or) ", shape):
        return NEEDS_PARENTHESES
    if "`+`" in expected and re.search(rf"‸ {_COMPARES} ", shape):
        return "comparisons do not chain; join them with `and`"
    if "`,`" in expected and re.search(rf"(?<!⏎) ‸ {_STARTS}", shape):
        return "is a comma missing here?"
    if in_parentheses and "`)`" in expected and re.search(rf"‸ ,|(?<!⏎) ‸ {_STARTS}", shape):
        return _ONE_ACCEPTOR if "`<`" in expected else None
    return None


def _shape(mistake: Mistake) -> str:
    refused, before = mistake.token, mistake.before
    source, start, _ = refused.span
    after = [refused, *[t for t in mistake.after if t.type != END], refused._replace(type=END)]
    symbols = [_symbol(*pair) for pair in pairwise([refused, *before, *after])]
    starts_line = bool(before) and "\n" in source.text[before[-1].span.end : start]
    symbols.insert(len(before), "⏎ ‸" if starts_line else "‸")
    return " ".join(symbols)


def _symbol(previous: Token, token: Token) -> str:
    touches_name = previous.type == "NAME" and previous.span.end == token.span.start
    kinds = {"NAME": "N", "NUMBER": "L", "STRING": "L", "ARROW": "->", END: "END"}
    return kinds.get(token.type) or "@" * (touches_name and token.text in "([") + token.text
