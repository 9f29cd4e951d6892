"""The layout of each construct. A page of 40 columns keeps the cases short."""

import pytest

from peripaton.formatter import rendering
from peripaton.formatter.formatting import format_source
from visicalc.source import Source

# Layouts that the formatter chooses when it is given the case's tokens on one line.
CHOSEN = """
A : visitor { x; (A -> x) (B b <c> ↦ 1) }
---
Evaluate : visitor {
  depth;
  limit;
  (Lit e -> e.value)
  (Add e <scope> ->
    (this e.left <scope>) + e.right)
}
---
Record : visitor {
  first; second; third; fourth; fifth;
  sixth;
}
---
import a.b as c
def d = visitor {}
{new c.D[]}.e * (1 - -2)
---
def double = fn number <unused> ->
  number + number
---
def isEmpty = visitor {
  (Nil -> true)
  (Cons -> false)
}
---
def origin =
  new Point[horizontal, vertical]
---
def origin = new Point[
  (measure horizontal),
  (measure vertical)
]
---
[
  100, 200, 300, 400, 500, 600, 700, 800,
  900
]
---
(reverse
  (map someRatherLongList <function>))
---
(function acceptor
  <firstExtra, secondExtra, thirdExtra>)
---
(function acceptor
  <(measure firstExtra),
   (measure secondExtra)>)
---
(fold items <0, fn total <item> ->
  total + item.weight>)
---
(join [
  (describe firstItem),
  (describe secondItem)
] <", ">)
---
(visitor {
  (Some found -> found.value)
  (None -> 0)
} (find key))
---
let size = (length items) in
  size * size + offset
end
---
let
  size = (length items),
  half = size / 2
in
  half
end
---
if n < 0 then "negative"
else if n = 0 then "zero"
else if n < 10 then
  (describeSmallNumber n)
else "large"
---
if (isLetter character)
  or (isDigit character)
then 1
else 0
---
prefix
  + (if count = 1 then "one single item"
     else "items")
---
def text =
  "expected " + wanted + ", but found "
  + found
"""

# Layouts that the formatter keeps, though it would choose another for the tokens on one line.
KEPT = """
A : visitor {
  x; y;

  (A -> x)
}

def a = 1
---
def identity = [
  1, 0,
  0, 1
]
---
let a = 1 in
  a
end
---
let
  a = 1,

  b = 2
in
  a
end
---
if a then b
// Why not.
else c
---
def both =
  a
  and b
---
def options = (choice [
  a,
  b
])
---
def total = (fold items <0, fn a <b> ->
  a + b.weight>)
---
def grammar = new Grammar[[
  first,
  second
]]
---
[0012, 1.50, 1E3, "\\u0041\\/", ((x))]
---
#!/usr/bin/env -S peripaton run
// One.

/* Two,
      as it is. */
1  // Three.

// Four.
---
new P[
  first,  // Aligned
  b,      // with this.
  // Last.
  c
  // Still inside.
]
---
A : visitor {  // After the brace.
  // Nothing else.
}
---
(f /* why */ a <b /* how */>)
"""


@pytest.fixture(autouse=True)
def narrow_page(monkeypatch):
    monkeypatch.setattr(rendering, "WIDTH", 41)


def formatted(text):
    return format_source(Source(text))


@pytest.mark.parametrize("text", CHOSEN[1:].split("---\n"))
def test_chosen_layout(text):
    assert formatted(" ".join(text.split())) == text
    assert formatted(text) == text


@pytest.mark.parametrize("text", KEPT[1:].split("---\n"))
def test_kept_layout(text):
    assert formatted(text) == text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", ""),
        (" \n\n", ""),
        ("\n\n// Only this.  \n\n", "// Only this.\n"),
        (
            "A:visitor{x ;(A->x)}(new A [1 ,2]a< b >)",
            "A : visitor { x; (A -> x) }\n(new A[1, 2] a <b>)\n",
        ),
        ("def a=1\n\n\n\ndef b=2", "def a = 1\n\ndef b = 2\n"),
        ("A : visitor {\n\n\tx;\n\n}", "A : visitor {\n  x;\n}\n"),
        ("(f\n\n  a\n)", "(f a)\n"),
        ("1 +\n2", "1\n  + 2\n"),
        ("(f // why\n a)", "(f  // why\n  a)\n"),
    ],
)
def test_tidying(text, expected):
    assert formatted(text) == expected
