"""Explains Featherweight Java's syntax errors, and says where parsing can resume after one.

People who write FJ know Java, so most mistakes are Java that FJ lacks. The messages say so.
"""

from __future__ import annotations

from collections.abc import Sequence

from translators.featherweight_java.syntax import JAVA_KEYWORDS
from visicalc.diagnostics import Diagnostic
from visicalc.lalr.mistakes import Mistake, explain_generally
from visicalc.lalr.recovery import Landmarks, follows
from visicalc.lalr.scanner import END, Token

PROGRAM_FORM = "a program is classes and then one expression, such as `new Object()`"

_MODIFIERS = (
    "public private protected static final abstract native synchronized transient volatile strictfp"
)
_PRIMITIVE_TYPES = "boolean byte char short int long float double void"
_ONLY_OBJECTS = "every value is an object, made with `new`"
_ONLY_RETURN = "a method's body is one `return`; to make a choice, override a method"
_CONSTRUCTOR_FORM = "a constructor's body is `super(field, ...);` and then `this.field = field;`"
_MEMBER_FORMS = "a member is a field, the constructor, or a method with a body"

_JAVA_CONSTRUCTS = [
    (_MODIFIERS, "the modifier `{}`", "leave it out"),
    (_PRIMITIVE_TYPES, "the type `{}`", _ONLY_OBJECTS),
    ("null true false", "`{}`", _ONLY_OBJECTS),
    ("0 1 2 3 4 5 6 7 8 9", "a number", _ONLY_OBJECTS),
    ('"', "a string", _ONLY_OBJECTS),
    ("[", "an array", _ONLY_OBJECTS),
    ("if else switch for while do try throw assert instanceof ?", "`{}`", _ONLY_RETURN),
    ("interface implements enum", "`{}`", "there are only classes, each with one parent"),
    ("import package throws", "`{}`", "leave it out"),
    ("@", "an annotation", "leave it out"),
    ("<", "`<`, for generics or comparison,", None),
    ("+ - * / % ! & | ^ ~ >", "the operator `{}`", "the only operations are `.`, `new` and casts"),
]
_CONSTRUCT_BY_TOKEN = {
    text: (what.format(text), advice)
    for texts, what, advice in _JAVA_CONSTRUCTS
    for text in texts.split()
}


def explain_mistake(mistake: Mistake) -> Diagnostic:
    token, general = mistake.token, explain_generally(mistake)
    if mistake.unclosed_comment:
        return general
    if token.type == END and mistake.previous is None:
        return Diagnostic("the program is empty", token.span, PROGRAM_FORM)
    if construct := _java_construct(mistake):
        what, advice = construct
        return Diagnostic(f"{what} is Java, not Featherweight Java", token.span, advice)
    # Recovery parses a member inside a made-up class, whose brace is not in the user's text.
    related = [each for each in general.related if each.span.source is token.span.source]
    return general._replace(hint=_form_expected(mistake) or general.hint, related=related)


def _java_construct(mistake: Mistake) -> tuple[str, str | None] | None:
    """What the refused token would have been in Java, if anything, and what to do instead."""
    token, previous = mistake.token, mistake.previous
    names_a_member = previous and previous.text == "." and token.text in JAVA_KEYWORDS
    if names_a_member:
        return None
    if token.text == "super" and mistake.expects_expression:
        return "`super` in an expression", "give the parent's method a second name, and call that"
    if token.text == "=":
        if token.span.source.text.startswith("==", token.span.start):
            return "the operator `==`", _ONLY_RETURN
        return "this assignment", "a field is set once, by the constructor"
    if token.text == "class" and mistake.opener and previous and previous.text in "{;":
        return "a nested class", None
    return _CONSTRUCT_BY_TOKEN.get(token.text)


def _form_expected(mistake: Mistake) -> str | None:
    """A hint for a place where FJ is stricter than Java, and allows only one form."""
    expected, token = mistake.expected, mistake.token
    if "`extends`" in expected:
        return "every class names its parent; write `extends Object`"
    if "`return`" in expected:
        return _ONLY_RETURN
    if "`super`" in expected and token.type != END:
        return _CONSTRUCTOR_FORM
    if expected == {"`{`"} and token.text == ";":
        return _MEMBER_FORMS
    if token.text == "(" and "`.`" in expected:
        return "a call names its receiver, as in `this.method()`"
    if token.text == "class" and mistake.opener is None and "`.`" in expected:
        return PROGRAM_FORM
    return None


class FeatherweightLandmarks(Landmarks):
    """Every member counts as a method here: fields and constructors too.

    A class or member that starts with one of Java's modifiers or primitive types is recognised as
    well, so that its error is reported even if an earlier one has a mistake.
    """

    expression_ends = frozenset({"}", ";"})
    method_context = "class A extends Object {"

    def starts_declaration(self, tokens: Sequence[Token], index: int) -> bool:
        if index > 0 and _is_modifier(tokens[index - 1]):
            return False
        index = _past_modifiers(tokens, index)
        return any(follows(tokens, index, word, "NAME") for word in _DECLARATION_WORDS)

    def starts_method(self, tokens: Sequence[Token], index: int) -> bool:
        if tokens[index - 1].text not in ("{", "}", ";"):
            return False
        if _is_modifier(tokens[index]) or tokens[index].text == "@":
            return True
        if follows(tokens, index, "NAME", "("):
            return _is_constructor(tokens, index)
        is_typed_name = _is_type(tokens[index]) and follows(tokens, index + 1, "NAME")
        # Not `Object b)` or `Object b,`: those are parameters, after a `;` typed for a comma.
        return is_typed_name and tokens[index + 2].text not in (")", ",", "=")

    def ends_method(self, token: Token) -> bool:
        return token.text in ("}", ";")


_DECLARATION_WORDS = ("class", "interface", "enum", "import", "package")
_MOST_MODIFIERS = 4
"""Bounds the look ahead, so that recovery takes linear time on any text."""


def _is_modifier(token: Token) -> bool:
    return token.text in _MODIFIERS.split()


def _past_modifiers(tokens: Sequence[Token], index: int) -> int:
    limit = index + _MOST_MODIFIERS
    while index < limit and _is_modifier(tokens[index]):
        index += 1
    return index


def _is_type(token: Token) -> bool:
    return token.type == "NAME" or token.text in _PRIMITIVE_TYPES.split()


def _is_constructor(tokens: Sequence[Token], index: int) -> bool:
    """Whether `name(` starts a constructor, and not a call or the tail of a broken method."""
    index += 2
    while _is_type(tokens[index]) or tokens[index].text == ",":
        index += 1
    return follows(tokens, index, ")", "{") and tokens[index + 2].text != "return"
