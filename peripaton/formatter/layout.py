"""How each construct is laid out. The syntax tree gives the shape, and the cursor all the text.

(f a <x, y>)        new C[      let x = e in      if a then b        a + b
(f a                  a,          body            else if c then       + c
  <x, y>)             b         end                 d
(f a <x, fn y ->    ]                             else e
  body>)
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from peripaton.formatter.cursor import Cursor
from peripaton.formatter.documents import Document, Group, Hanging
from peripaton.frontend.printer import level_of
from peripaton.frontend.syntax import (
    AnonymousVisitor,
    Binary,
    Binding,
    Expr,
    ExtraInvocation,
    Function,
    Gensym,
    If,
    Import,
    Item,
    Let,
    ListLiteral,
    Literal,
    Logical,
    Negative,
    Not,
    Pattern,
    PatternLet,
    Select,
    This,
)
from visicalc.syntax import Acceptor, ClassDeclaration, Creation, Invocation, Method, Name, Variable

_WORDS = (Variable, Literal, This, Acceptor, Gensym)
_BRACKETED = (Creation, ListLiteral, AnonymousVisitor)
_UNSPACED_BEFORE = frozenset(".,>[]")
_UNSPACED_AFTER = frozenset(".<([")


class Layout:
    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        self._take = cursor.take
        self._top_level_gap = partial(cursor.gap, "", 0, keep=True, force=True)

    def program(self, items: Sequence[Item], main: Expr | None) -> Document:
        parts: list[Document] = []
        for item in items:
            parts += (self._top_level_gap(), self._item(item))
        if main:
            parts += (self._top_level_gap(), self._expression(main))
        return Group([*parts, self._top_level_gap()])

    def _item(self, item: Item) -> Document:
        match item:
            case Import():
                return Group(self._words(item.span.end))
            case ClassDeclaration():
                head = self._words(item.parent.span.end)
                return self._block([*head, self._cursor.joint(" ")], item.methods)
            case Binding():
                return self._binding(item.name, item.value)

    def _expression(self, expr: Expr, *, is_body: bool = False) -> Document:
        if self._is_grouped(expr):
            return self._grouped(expr)
        cursor, take = self._cursor, self._take
        match expr:
            case Variable() | Literal() | This() | Acceptor() | Gensym():
                return take()
            case Invocation() | ExtraInvocation():
                return self._invocation(expr)
            case Select(target):
                parts = [self._expression(target), cursor.joint(""), *self._words(expr.span.end)]
                return Group(parts)
            case Creation(name, arguments):
                head = [*self._words(name.span.end), cursor.joint("")]
                return self._brackets(head, arguments)
            case ListLiteral(items):
                return self._brackets([], items)
            case AnonymousVisitor(methods):
                return self._block([take(), cursor.joint(" ")], methods)
            case Function(body=body):
                arrow = self._head()
                return Group([arrow, self._body(body)]).opens_with(arrow.width, eager=True)
            case Let() | PatternLet():
                return self._let(expr)
            case If():
                return self._conditional(expr)
            case Binary() | Logical():
                return self._chain(expr, indent=0 if is_body else 1)
            case Not(operand) | Negative(operand):
                space = " " if isinstance(expr, Not) else ""
                return Group([take(), cursor.joint(space), self._expression(operand)])

    def _body(self, expr: Expr) -> Hanging:
        """What follows `=`, `->`, `then` or `else`.

        It may be hugged only if the author started it on the same line, and it either is a
        bracketed form or a function, or already spans several lines.
        """
        cursor = self._cursor
        gap, was_below, line = cursor.gap(" ", 1), cursor.at_line_start(), cursor.lines_begun
        body = self._expression(expr, is_body=True)
        hugs = isinstance(expr, (*_BRACKETED, Function)) or cursor.lines_begun > line
        return Hanging(gap, body, hugs and not was_below)

    # Runs of plain tokens

    def _words(self, end: int) -> list[Document]:
        """The tokens that start before the offset `end`."""
        cursor, previous = self._cursor, self._cursor.next
        parts: list[Document] = [self._take()]
        while cursor.offset < end:
            parts.append(cursor.joint(self._space_after(previous)))
            previous = cursor.next
            parts.append(self._take())
        return parts

    def _head(self) -> Group:
        """A method or a function up to its arrow. A long list of parameters wraps."""
        cursor, previous = self._cursor, self._cursor.next
        parts: list[Document] = [self._take()]
        while previous not in ("->", "↦", "→"):
            space, may_break, previous = self._space_after(previous), previous == ",", cursor.next
            if may_break:
                parts.append(Hanging(cursor.gap(space, 2), self._take(), fills=True))
            else:
                parts += (cursor.joint(space, 2), self._take())
        return Group(parts)

    def _space_after(self, previous: str) -> str:
        return "" if previous in _UNSPACED_AFTER or self._cursor.next in _UNSPACED_BEFORE else " "

    def _closer(self) -> list[Document]:
        """A closing bracket. It stays on the current line, unless a comment ends that line."""
        gap = self._cursor.gap_before_closer("")
        return [gap, self._take()] if gap.forced else [self._take()]

    # Parentheses

    def _is_grouped(self, expr: Expr) -> bool:
        """Whether the next token groups `expr`, as in `(e)` or `{e}.x`. The tree does not say."""
        cursor = self._cursor
        match expr:
            case Binary(right=last) | Logical(right=last) | Select(field=last):
                return cursor.at_bracket_around(last.span.start)
            case Invocation() | ExtraInvocation():
                return cursor.offset != expr.span.start
            case _:
                return cursor.next in ("(", "{")

    def _grouped(self, expr: Expr) -> Group:
        parts = [self._take(), self._cursor.joint(""), self._expression(expr), *self._closer()]
        return Group(parts).opens_at(2, eager=False)

    def _invocation(self, expr: Invocation[Expr] | ExtraInvocation) -> Group:
        cursor = self._cursor
        parts: list[Document] = [self._take(), cursor.joint("")]
        parts.append(visitor := self._expression(expr.visitor))
        if isinstance(visitor, Group) and not visitor.eager:
            visitor.aligned = True  # Or its lines would look like the outer invocation's.
        extras = expr.extras if isinstance(expr, ExtraInvocation) else ()
        hugs = not extras or isinstance(expr.acceptor, _BRACKETED)
        parts.append(Hanging(cursor.gap(" ", 1), self._expression(expr.acceptor), hugs))
        if cursor.next == "<":
            parts.append(Hanging(cursor.gap(" ", 1), self._extras(extras), hugs=True))
        return Group([*parts, *self._closer()]).opens_at(len(parts) - 1, eager=False)

    def _extras(self, extras: Sequence[Expr]) -> Group:
        if not extras:
            return Group([self._take(), *self._closer()])
        opening = [self._take(), self._cursor.joint("")]
        items = self._separated(extras, indent=0, keep=False)
        inside = Group(items, aligned=True)
        ends_in_block = isinstance(extras[-1], Function | AnonymousVisitor | ListLiteral)
        if (ends_in_block or len(extras) == 1) and isinstance(last := items[-1], Group):
            inside.opens_at(len(items) - 1, eager=last.eager)
        return Group([*opening, inside, *self._closer()]).opens_at(2, eager=inside.eager)

    # Blocks

    def _separated(self, exprs: Sequence[Expr], *, indent: int, keep: bool) -> list[Document]:
        """Items with commas, one to a line if they do not fit.

        Single words fill their lines instead. So do all items with `keep`, which also keeps the
        author's line breaks.
        """
        cursor = self._cursor
        fills = keep or all(isinstance(expr, _WORDS) for expr in exprs)
        parts = [self._expression(expr) for expr in exprs[:1]]
        for expr in exprs[1:]:
            parts += (cursor.joint("", indent), self._take())
            gap, item = cursor.gap(" ", indent, keep=keep), self._expression(expr)
            parts += [Hanging(gap, item, fills=True)] if fills else [gap, item]
        return parts

    def _brackets(self, head: list[Document], items: Sequence[Expr]) -> Group:
        cursor = self._cursor
        parts = [*head, self._take()]
        if not items:
            return Group([*parts, *self._closer()])
        opening = Group(parts).width
        gap = cursor.gap_after_opener("")
        if (
            len(items) == 1
            and isinstance(items[0], ListLiteral | AnonymousVisitor)
            and not gap.forced
        ):
            parts.append(self._expression(items[0]))  # Both open on one line: `new C[[`.
            return Group([*parts, *self._closer()]).opens_at(len(parts) - 1, eager=False)
        parts += (gap, *self._separated(items, indent=1, keep=bool(gap.forced)))
        parts += (cursor.gap_before_closer(""), self._take())
        return Group(parts).opens_with(opening, eager=False)

    def _block(self, head: list[Document], methods: Sequence[Method[Any]]) -> Group:
        """The members of a class or an anonymous visitor. Fields may share a line."""
        cursor, remaining = self._cursor, iter(methods)
        parts = [*head, self._take()]
        if cursor.next == "}":
            return Group([*parts, *self._closer()])
        opening = Group(parts).width
        gap, follows_field = cursor.gap_after_opener(" "), False
        has_rows = gap.forced or not methods
        while cursor.next != "}":
            is_field = cursor.next != "("
            if is_field:
                member = Group([self._take(), cursor.joint(""), self._take()])
            else:
                member = Group(
                    [self._head(), self._body(_written_body(next(remaining))), *self._closer()]
                )
            fills = has_rows and is_field and follows_field
            parts += [Hanging(gap, member, fills=True)] if fills else [gap, member]
            gap, follows_field = cursor.gap(" ", 1, keep=True), is_field
        parts += (cursor.gap_before_closer(" "), self._take())
        return Group(parts).opens_with(opening, eager=True)

    # Keywords and operators

    def _binding(self, target: Name | Pattern, value: Expr) -> Group:
        head = [*self._words(target.span.end), self._cursor.joint(" "), self._take()]
        return Group([*head, self._body(value)])

    def _let(self, let: Let | PatternLet) -> Group:
        cursor, take = self._cursor, self._take
        head: list[Document] = [take(), cursor.gap_after_opener(" ")]
        is_bracketed = cursor.next == "("
        if is_bracketed:
            head += (take(), cursor.joint(""))
        # The parser splits a `let` at each pattern, so its bindings may go on in its body.
        body: Expr = let
        while body is let or cursor.next == ",":
            assert isinstance(body, Let | PatternLet)
            for target, value in _bindings_of(body):
                if cursor.next == ",":
                    head += (cursor.joint(""), take(), cursor.gap(" ", 1, keep=True))
                head.append(self._binding(target, value))
            body = body.body
        if is_bracketed:
            head += self._closer()
        head += (cursor.gap_before_closer(" "), take())
        rest = [cursor.gap_after_opener(" "), self._expression(body, is_body=True)]
        return Group([Group(head), *rest, cursor.gap_before_closer(" "), take()], aligned=True)

    def _conditional(self, expr: If) -> Group:
        """A whole chain of `else if`, which takes no more indentation than one `if`."""
        cursor, take = self._cursor, self._take
        parts: list[Document] = []
        while True:
            test = [take(), cursor.joint(" "), self._expression(expr.condition)]
            parts += (Group([*test, cursor.gap(" ", 0), take()]), self._body(expr.consequent))
            parts += (cursor.gap(" ", 0, keep=True), take())
            if not isinstance(expr.alternative, If) or cursor.next != "if" or cursor.at_comment:
                return Group([*parts, self._body(expr.alternative)], aligned=True)
            parts.append(" ")
            expr = expr.alternative

    def _chain(self, expr: Binary | Logical, *, indent: int) -> Group:
        """Operators of one precedence. When they break, `and` and `or` take a line each."""
        cursor, level = self._cursor, level_of(expr)
        first, rights = expr.left, [expr.right]
        while (
            isinstance(first, Binary | Logical)
            and level_of(first) == level
            and not self._is_grouped(first)
        ):
            rights.append(first.right)
            first = first.left
        parts = [self._expression(first)]
        for right in reversed(rights):
            gap = cursor.gap(" ", indent, keep=True)
            if cursor.at_line_start(1) and not gap.forced:
                gap = replace(gap, forced=1)
            operator = self._take(is_operator=True)
            step = Group([operator, cursor.joint(" "), self._expression(right)])
            parts += [gap, step] if isinstance(expr, Logical) else [Hanging(gap, step, fills=True)]
        return Group(parts)


def _bindings_of(let: Let | PatternLet) -> Sequence[tuple[Name | Pattern, Expr]]:
    if isinstance(let, PatternLet):
        return [(let.pattern, let.value)]
    return [(binding.name, binding.value) for binding in let.bindings]


def _written_body(method: Method[Expr]) -> Expr:
    """Without the `let` that stands for a pattern in the method's head."""
    body = method.body
    return body.body if isinstance(body, PatternLet) and body.in_method_head else body
