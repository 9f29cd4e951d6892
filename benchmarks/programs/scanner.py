"""A state machine that counts the tokens of a text.

Python has no tail calls, so each state gives the next to a loop, as is usual.
"""

from __future__ import annotations

from typing import Any


def is_lower(code: int) -> bool:
    return 97 <= code <= 122


def is_decimal(code: int) -> bool:
    return 48 <= code <= 57


class Between:
    def step(self, code: int, at: int, tokens: int) -> Any:
        if code < 0:
            return None, at, tokens
        if code in (32, 10):
            return self, at + 1, tokens
        if is_lower(code):
            return IN_WORD, at + 1, tokens
        if is_decimal(code):
            return IN_NUMBER, at + 1, tokens
        if code == 34:
            return IN_STRING, at + 1, tokens
        if code == 35:
            return IN_COMMENT, at + 1, tokens
        return self, at + 1, tokens + 1


class InWord:
    def step(self, code: int, at: int, tokens: int) -> Any:
        if is_lower(code) or is_decimal(code):
            return self, at + 1, tokens
        return BETWEEN, at, tokens + 1


class InNumber:
    def step(self, code: int, at: int, tokens: int) -> Any:
        return (self, at + 1, tokens) if is_decimal(code) else (BETWEEN, at, tokens + 1)


class InString:
    def step(self, code: int, at: int, tokens: int) -> Any:
        if code == 34:
            return BETWEEN, at + 1, tokens + 1
        return IN_ESCAPE if code == 92 else self, at + 1, tokens


class InEscape:
    def step(self, code: int, at: int, tokens: int) -> Any:
        return IN_STRING, at + 1, tokens


class InComment:
    def step(self, code: int, at: int, tokens: int) -> Any:
        return BETWEEN if code == 10 else self, at + 1, tokens


BETWEEN, IN_WORD, IN_NUMBER = Between(), InWord(), InNumber()
IN_STRING, IN_ESCAPE, IN_COMMENT = InString(), InEscape(), InComment()


def run(text: str) -> int:
    state: Any = BETWEEN
    at = tokens = 0
    while state is not None:
        state, at, tokens = state.step(ord(text[at]) if at < len(text) else -1, at, tokens)
    return tokens
