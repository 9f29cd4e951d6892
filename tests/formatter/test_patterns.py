"""Patterns, and a `let` whose bindings are in parentheses."""

import pytest

from peripaton.formatter.formatting import format_source
from visicalc.source import Source


@pytest.mark.parametrize(
    ("text", "tidy"),
    [
        ("visitor{(q . A [ x,_ ]w<n>->x)}", "visitor { (q.A[x, _] w <n> -> x) }"),
        ("visitor{(A [ ]->let A[]=a in 1 end)}", "visitor { (A[] -> let A[] = a in 1 end) }"),
        (
            "let a=1,P [x,y]=p,[ z ]=l,b=2 in b end",
            "let a = 1, P[x, y] = p, [z] = l, b = 2 in b end",
        ),
        ("let( a=1,[b]=c )in a end", "let (a = 1, [b] = c) in a end"),
        ("[let [a]=b in let c=a in c end end,1]", "[let [a] = b in let c = a in c end end, 1]"),
        ("let [a, // first\nb]=c in a end", None),
    ],
)
def test_layout(text, tidy):
    formatted = format_source(Source(text))
    assert formatted == tidy + "\n" if tidy else "// first\n" in formatted
    assert format_source(Source(formatted)) == formatted
