"""The library's algorithms, on random input, against Python's own."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import peripaton
from peripaton.stdlib_files import LIBRARY, module_file

atoms = st.integers(-5, 5) | st.sampled_from([0.5, 2.0, "", "a", "b", True, False])
values = st.recursive(atoms, lambda items: st.lists(items, max_size=3), max_leaves=6)
texts = st.text("ab é", max_size=12)


@pytest.fixture(scope="module")
def library():
    """Looks up a constant of the library by name. All share one set of classes."""
    modules = ["lists", "maps", "numbers", "order", "sets", "text"]
    imports = "".join(f"import {module}\n" for module in modules)
    names = [name for m in modules for name in dir(peripaton.load(module_file(LIBRARY, m)))]
    names = [name for name in names if name[0].islower()]
    return dict(zip(names, peripaton.evaluate(f"{imports}[{', '.join(names)}]"), strict=True))


equal = peripaton.evaluate("fn a <b> -> a = b")


@given(values, values, values)
def test_the_order_is_total_and_in_keeping_with_equality(library, a, b, c):
    compare = library["compare"]
    assert compare(a, b) == -compare(b, a)
    assert (compare(a, b) == 0) == equal(a, b)
    assert not equal(a, b) or library["hash"](a) == library["hash"](b)
    assert not (compare(a, b) <= 0 and compare(b, c) <= 0) or compare(a, c) <= 0


@given(st.lists(st.integers()))
def test_sorting_is_stable(library, numbers):
    assert library["sort"](numbers) == sorted(numbers)
    assert library["sortBy"](numbers, library["abs"]) == sorted(numbers, key=abs)


@given(st.lists(st.tuples(st.integers(0, 20), st.none() | st.integers()), max_size=60))
def test_a_map_is_a_dict_whose_shape_has_no_history(library, changes):
    ours, model = library["emptyMap"], {}
    for key, value in changes:
        if value is None:
            ours = library["remove"](ours, key)
            model.pop(key, None)
        else:
            ours = library["put"](ours, key, value)
            model[key] = value
    assert [(e.first, e.second) for e in library["entries"](ours)] == sorted(model.items())
    afresh = library["emptyMap"]
    for key in sorted(model):
        afresh = library["put"](afresh, key, model[key])
    assert ours == afresh


@pytest.mark.parametrize("keys", ["numbers", "(map numbers <show>)", "(map numbers <fn n -> [n]>)"])
def test_keys_in_order_make_a_shallow_tree(keys):
    depth = peripaton.evaluate(f"""
        import lists import maps import numbers import sets import text
        def numbers = (range 0 <4000>)
        (visitor {{
          (EmptyMap -> 0)
          (MapNode node -> 1 + (max (this node.left) <(this node.right)>))
        }} (setOf {keys}).table)""")
    assert depth < 45


@given(texts, texts.filter(bool).map(lambda text: text[:2]), texts)
def test_text(library, text, part, other):
    assert library["split"](text, part) == text.split(part)
    assert library["replace"](text, part, other) == text.replace(part, other)
    assert library["words"](text) == text.split()
    assert library["trim"](text) == text.strip()
    assert library["containsText"](text, part) == (part in text)
    assert library["endsWith"](text, part) == text.endswith(part)


@given(
    st.integers(),
    st.from_regex(r"-?[0-9]{1,25}(\.[0-9]{1,25})?(e-?[12]?[0-9]{1,2})?", fullmatch=True),
)
def test_reading_numbers(library, whole, real):
    assert library["parseInt"](str(whole)).value == whole
    if abs(float(real)) != float("inf"):
        assert library["parseReal"](real).value == float(real)


read_string = peripaton.evaluate(
    'import parsing import sources fn text -> (parse stringLiteral <new Source["", text]>)'
)


@given(st.text())
def test_string_literals(text):
    assert read_string(json.dumps(text)).value == text
    assert read_string(json.dumps(text, ensure_ascii=False)).value == text


@pytest.mark.parametrize(
    ("text", "offset", "wanted"),
    [("a", 0, "a string"), ('"a', 2, '`"`'), (r'"\q"', 2, "an escape"), (r'"\ud800"', 7, "a low")],
)
def test_bad_string_literals(text, offset, wanted):
    assert read_string(text).offset == offset
    assert read_string(text).message.startswith(f"expected {wanted}")


positions = peripaton.evaluate("""import lists import sources import text
    fn text -> (map (range 0 <(textLength text) + 1>) <(positionFinder new Source["", text])>)""")


@given(st.text("a\n", max_size=30))
def test_positions(text):
    prefixes = [text[:offset].split("\n") for offset in range(len(text) + 1)]
    expected = [(len(lines), len(lines[-1]) + 1) for lines in prefixes]
    assert [(place.line, place.column) for place in positions(text)] == expected
