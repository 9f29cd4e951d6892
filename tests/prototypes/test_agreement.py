"""Direct execution and the rewrite system give the same results."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.support import ROOT
from tests.test_programs import directives, name_of

EXAMPLES = sorted((ROOT / "examples/prototypes").glob("*.pro"))
SELECTORS = ["s", "lookup", "apply", "apply-cont"]
KERNEL = ["root", "bmo", "bl", "ba", "bac", "ik"]


@st.composite
def configurations(draw):
    """Objects and methods joined in any way that is allowed, sensible or not, and messages."""
    chance = draw(st.randoms(use_true_random=True))
    objects = [f"o{i}" for i in range(chance.randint(1, 3))]
    methods = [f"m{i}" for i in range(chance.randint(1, 3))]
    everything = [*objects, *methods, *objects, *methods, *KERNEL]
    lines = [f"let {name} = method() {{}}" for name in methods]
    for index, name in enumerate(objects):
        parent = chance.choice([*objects[:index], "root", "bmo", "ik", *methods])
        slots = [
            f"{selector} = {chance.choice([*methods * 3, *objects[:index], 'bl', 'ba', '7'])}"
            for selector in chance.sample(SELECTORS, chance.randint(1, 4))
        ]
        lines.append(f"let {name} = new {parent} {{ {'; '.join(slots)} }}")
    lines += [f"{name}.apply := {chance.choice([*methods, 'ba', 'ba', 'bl'])}" for name in methods]
    # Each gets its meta-object last, and from those before it, so there is no cycle.
    order = chance.sample([*objects, *methods], len(objects) + len(methods))
    for index, name in enumerate(order):
        lines.append(f"{name}.metaobject := {chance.choice([*order[:index], 'bmo'])}")

    def value():
        return chance.choice(everything)

    def probe():
        asked = f'["{chance.choice(SELECTORS)}", {value()}]'
        receiver, selector, arguments = chance.choice(
            [
                *[(value(), chance.choice(SELECTORS), f"[{value()}]")] * 3,
                (value(), chance.choice(["metaobject", "parent", "clone", "other"]), "[]"),
                (chance.choice(["bmo", value()]), "lookup", asked),
                (chance.choice(["bl", value()]), "apply", f"[bmo, {asked}, {value()}]"),
                ("ba", "apply", f"[{value()}, [{value()}, {asked}, {value()}], ik]"),
            ]
        )
        return f'[{receiver}, "{selector}", {arguments}, {chance.choice(["ik", value()])}]'

    return "\n".join([*lines, f"let probes = [{', '.join(probe() for _ in range(6))}]"])


@settings(max_examples=settings().max_examples // 2)
@given(configurations())
def test_on_random_configurations(library, program):
    messages = library.messagesIn(program)
    assert library.direct(messages) == library.byLiveSystem(messages)


@settings(max_examples=settings().max_examples // 12)
@given(configurations())
def test_with_the_whole_system_made_first(library, program):
    messages = library.messagesIn(program)
    assert library.direct(messages) == library.byWholeSystem(messages, 400)


@settings(max_examples=settings().max_examples // 12)
@given(st.integers(0, 2), st.integers(0, 2), st.integers(0, 2))
@example(2, 2, 2)
def test_towers_run_from_the_top_down(library, metas, applies, lookup_applies):
    """The lookup method of the lowest meta-object has a tower of its own."""
    lines = ['let m0 = method() { "done" }; let o = new { s = m0 }; let mo0 = o']
    for level in range(1, metas + 1):
        lines.append(f'let l{level}_0 = method(s, o) {{ print("mo{level}"); bmo.lookup(s, o) }}')
        lines.append(f"let mo{level} = new {{ lookup = l{level}_0 }}")
        lines.append(f"mo{level - 1}.metaobject := mo{level}")
    towers = {"m": applies, "l1_": lookup_applies if metas else 0}
    for stem, height in towers.items():
        for level in range(1, height + 1):
            body = f'print("{stem}{level}"); ba.apply(self, [o, a, k], ik)'
            lines.append(f"let {stem}{level} = method(o, a, k) {{ {body} }}")
            lines.append(f"{stem}{level - 1}.apply := {stem}{level}")
    program = "\n".join([*lines, "print(o.s)"])

    def down(stem, top, bottom=1):
        return [f"{stem}{level}" for level in range(top, bottom - 1, -1)]

    lookups = [*down("mo", metas, 2), *down("l1_", towers["l1_"]), *down("mo", min(metas, 1))]
    expected = [*lookups, *down("m", applies), "done"]
    assert library.printed(program, True) == library.printed(program, False) == expected


@pytest.mark.parametrize("path", EXAMPLES, ids=name_of)
@pytest.mark.parametrize("direct", [True, False], ids=["direct", "rewriting"])
def test_examples(library, path, direct):
    assert library.printed(path.read_text("utf-8"), direct) == directives(path, "expect")
