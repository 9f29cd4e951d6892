r"""Hints for syntax errors, most of which come from the notation of another book or language."""

from __future__ import annotations

import re

from visicalc.lalr.mistakes import Mistake
from visicalc.lalr.recovery import in_first_column
from visicalc.lalr.scanner import END, Token

_LOOK_BACK = 200
_ARROWS = ("->", "→", "↦", "=>", "⇒")
_NAMES = r"(?:[\w']+\s+)*[\w']+\s*"
_FUNCTION_WORD = re.compile(rf"(?<![\w'\\])(lambda|Lambda|fun|fn|function|lam)\s+{_NAMES}$")
_REC_WITH_PARAMETERS = re.compile(rf"(?:^|[;\n])rec\s+{_NAMES}$")

_ABSTRACTION = r"an abstraction is `\x.body` or `\x -> body`"
_UNTYPED = r"these terms have no types; leave the type out, as in `\x.body`"
_ARITHMETIC = "there are no operators; with --prelude, write `PLUS 1 2`, `MULT 2 3` or `EQ 1 2`"
_DEFINITION = "a definition is `name = term` or `name := term`"
_BY_CHARACTER = {
    **dict.fromkeys("+*-<>×", _ARITHMETIC),
    **dict.fromkeys("≡≜≝≔", _DEFINITION),
    **dict.fromkeys("[]{}", "only `(` and `)` group terms"),
    **dict.fromkeys("^/%&", r"a lambda is `\` or `λ`, as in `\x.body`"),
    ",": "arguments are separated by spaces, as in `f a b`, and bindings by `;`",
}


def syntax_hint(mistake: Mistake) -> str | None:
    source, start, _ = mistake.token.span
    before, after = source.text[max(0, start - _LOOK_BACK) : start], source.text[start : start + 3]
    if mistake.unclosed_comment or mistake.token.text in ("‘", "’", "´"):
        return None  # The general hint names the cause.
    if mistake.previous and mistake.previous.type == "LAMBDA":
        return _after_lambda(mistake)
    if "`.`" in mistake.expected:
        return _in_parameters(mistake, after)
    if after.startswith((".", ":", ",", *_ARROWS)) and (word := _FUNCTION_WORD.search(before)):
        return rf"write `\` or `λ` for `{word[1]}`, as in `\x.body`"
    if after.startswith(("==", "::=")) or (after.startswith("=") and before.endswith("=")):
        return _DEFINITION
    if after.startswith(_ARROWS) or (after.startswith(">") and before.endswith("=")):
        return _ABSTRACTION
    if after.startswith(".") and re.search(rf"[Λ∀Π]\s*{_NAMES}$", before):
        return _UNTYPED
    if after.startswith(".") and mistake.expects_expression:
        return r"`.` follows the parameters of a `\`; a shell drops a `\` that is not in quotes"
    if after.startswith(":") and mistake.token.type != "_EQUALS":
        return _UNTYPED
    return _in_binding(mistake, before) or _BY_CHARACTER.get(mistake.token.text)


def _after_lambda(mistake: Mistake) -> str | None:
    if mistake.token.text == "(":
        return r"parameters have no parentheses and no types, as in `\x y.body`"
    if mistake.token.text == "." or mistake.token.type == "LAMBDA":
        return r"a `\` needs a name, as in `\x.x`; de Bruijn indices are not read"
    return None


def _in_parameters(mistake: Mistake, after: str) -> str | None:
    if after.startswith(":") and not after.startswith(":="):
        return _UNTYPED
    if after.startswith(","):
        return r"parameters are separated by spaces and end at a `.`, as in `\x y.body`"
    if after.startswith(("=>", "⇒", "·", "•", "∙", "⋅")):
        return _ABSTRACTION
    if mistake.token.text in ("let", "in") and mistake.token.text != mistake.closer:
        return rf"`{mistake.token.text}` is a reserved word; a `.` must come before the body"
    return f"{_ABSTRACTION}; the `.` or `->` cannot be left out"


def _in_binding(mistake: Mistake, before: str) -> str | None:
    token, previous, opener = mistake.token, mistake.previous, mistake.opener
    in_let = opener is not None and opener.text == "let"
    is_equals = token.type == "_EQUALS" and previous is not None and previous.type == "NAME"
    if is_equals and re.search(rf"\bletrec\s+{_NAMES}$", before):
        return "write `let rec`, in two words"
    if is_equals and re.search(rf"\bwhere\s+{_NAMES}$", before):
        return "there is no `where`; write `let name = term in body`"
    if is_equals and in_let and re.search(rf"\band\s+{_NAMES}$", before):
        return "`;` goes between bindings, and each can use only those before it"
    follows_rec = previous is not None and previous.text == "rec" and token.type == "NAME"
    if (in_let and follows_rec) or (is_equals and _REC_WITH_PARAMETERS.search(before)):
        return r"parameters go after the `=`, as in `rec name = \x y.body`"
    if is_equals and opener is None:
        return r"a definition is `name = \x y.body`, after `;` or on a line with no indent"
    if in_let and (is_equals or (token.type == "NAME" and "`=`" in mistake.expected)):
        return r"a binding is `name = \x y.body`, and `;` goes between bindings"
    if in_let and opener and _is_top_level_let(opener, mistake):
        return "a `let` needs its `in`; to define a name for the rest of the file, drop the `let`"
    return None


def _is_top_level_let(opener: Token, mistake: Mistake) -> bool:
    """Whether it looks like a definition of OCaml's: an unindented `let`, and more lines below."""
    token = mistake.token
    is_line_end = token.text == ";" and not token.span.text
    has_more_lines = is_line_end or (token.type == END and "\n" in opener.span.to(token.span).text)
    return "`in`" in mistake.expected and in_first_column(opener) and has_more_lines
