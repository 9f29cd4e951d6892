"""Outlines are whole when there is room, and bounded when there is not."""

import re
from itertools import count

from hypothesis import given
from hypothesis import strategies as st

from peripaton.explain.outline import Brackets, Outline

TREES = st.recursive(
    st.from_regex(r"[a-z]{1,6}", fullmatch=True),
    lambda inner: st.tuples(st.sampled_from(["[", "new P["]), st.lists(inner, max_size=6)),
    max_leaves=60,
)


def shape(tree):
    return tree if isinstance(tree, str) else Brackets(*tree)


def text_of(tree):
    return tree if isinstance(tree, str) else f"{tree[0]}{', '.join(map(text_of, tree[1]))}]"


def squeezed(text):
    return re.sub(r"\s", "", text)


@given(TREES)
def test_a_tree_is_whole_in_exactly_its_own_length(tree):
    text = text_of(tree)
    outline = Outline(tree, shape, len(text))
    assert (outline.is_whole, outline.line()) == (True, text)
    assert not Outline(tree, shape, len(text) - 1).is_whole


@given(TREES, st.integers(10, 100))
def test_what_is_shown_is_a_part_of_the_text(tree, room):
    line = Outline(tree, shape, room).line()
    assert re.fullmatch(".+".join(map(re.escape, line.split("..."))), text_of(tree))
    assert len(line) <= 4 * room


@given(TREES, st.integers(20, 80))
def test_wrapping_changes_only_the_spaces_and_fits(tree, width):
    wrapped = Outline(tree, shape, 10**6).wrapped(width)
    assert squeezed(wrapped) == squeezed(text_of(tree))
    assert max(map(len, wrapped.split("\n"))) <= width


def test_an_endless_list_is_asked_only_for_what_is_shown():
    assert Outline(("[", map(str, count())), shape, 16).line() == "[0, 1, 2, 3, 4, ...]"


def test_a_long_atom_keeps_both_ends():
    assert Outline("a" * 50 + "z" * 50, shape, 22).line() == "aaaa...zzzz"


def test_a_deep_chain_runs_on_like_a_paragraph():
    tree = "x"
    for _ in range(20_000):
        tree = ("new S[", [tree])
    lines = Outline(tree, shape, 10**6).wrapped(80).split("\n")
    assert max(map(len, lines)) <= 80
    assert len(lines) < 2_000
