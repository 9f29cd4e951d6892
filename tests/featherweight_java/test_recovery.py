"""One run reports every syntax error, each once, and nothing that merely follows from one."""

import re

import pytest

from translators.featherweight_java.checker import diagnose
from translators.featherweight_java.parser import parse
from visicalc.diagnostics import StaticError
from visicalc.source import Source

PROGRAM = """\
class A extends Object { A() { super(); } }
class Pair extends Object {
    Object fst;
    Object snd;
    Pair(Object fst, Object snd) { super(); this.fst = fst; this.snd = snd; }
    Pair setfst(Object other) { return new Pair(other, this.snd); }
    A first() {
        return (A) this.fst;
    }
}
class Twin extends Pair {
    Twin(Object fst, Object snd) { super(fst, snd); }
    Pair both(A a, A b) { return this.setfst(a).setfst(b); }
}
new Twin(new A(), new A()).both(new A(), new A()).first()
"""
LAYOUTS = {
    "indented": PROGRAM,
    "flush": re.sub(r"(?m)^ +", "", PROGRAM),
    "one line": " ".join(PROGRAM.split()),
}


def lines_with_errors(text):
    return [each.place.source.position(each.place.start)[0] for each in diagnose(Source(text))]


def slips(text):
    """The text with one token left out, or replaced, or with another before it."""
    for token in re.finditer(r"\w+|\S", text):
        start, end = token.span()
        yield text[:start] + " " + text[end:]
        for stray in (";", "}", "{", ")", "int"):
            yield f"{text[:start]} {stray} {text[end:]}"
        yield f"{text[:start]} # {text[start:]}"


@pytest.mark.parametrize(("layout", "stride"), [("indented", 1), ("flush", 5), ("one line", 5)])
def test_one_slip_makes_one_error(layout, stride):
    noisy, refused = [], 0
    for text in list(slips(LAYOUTS[layout]))[::stride]:
        diagnostics = diagnose(Source(text))
        if any(each.code == "syntax" for each in diagnostics):
            refused += 1
            noisy += [(text, diagnostics)] if len(diagnostics) > 1 else []
    assert refused > 900 / stride
    assert noisy == []


def test_each_class_and_member_and_the_main_expression_has_its_error():
    text = PROGRAM
    for good, bad in [
        ("A() { super(); }", "A() { super() }"),
        ("Object fst;", "int fst;"),
        ("Object snd;", "private Object snd;"),
        ("this.snd = snd;", "snd = snd;"),
        ("other, this.snd", "other this.snd"),
        ("(A) this.fst", "null"),
        ("class Twin", "public class Twin"),
        ("super(fst, snd)", "super(fst, snd"),
        ("A a, A b", "A a, b"),
        (".first()\n", ".first(\n"),
    ]:
        text = text.replace(good, bad)
    assert lines_with_errors(text) == [1, 3, 4, 5, 6, 8, 11, 12, 13, 15]
    with pytest.raises(StaticError) as caught:
        parse(text)
    assert len(caught.value.diagnostics) == 10


def test_the_classes_that_parse_are_checked_too():
    text = PROGRAM.replace("this.snd);", "this.snd)").replace("A() { super(); }", "")
    assert lines_with_errors(text) == [1, 6]


def test_a_modifier_after_a_good_class_is_reported_once():
    assert lines_with_errors(PROGRAM.replace("class", "public final class")) == [1, 2, 11]
    assert lines_with_errors(PROGRAM.replace("class Twin", "public class Twin")) == [11]


def test_ordinary_java_gets_one_error_for_each_declaration():
    text = """\
package shapes;
import java.util.List;
public class Real extends Object {
    private final List<String> names = new ArrayList<>();
    @Override
    public String toString() { int n = 0; for (int i = 0; i < 3; i++) { n += i; } return "" + n; }
    public static void main(String[] words) { Real real = new Real(); real.run(); }
    Object last
}
"""
    assert lines_with_errors(text) == [1, 2, 3, 4, 5, 7, 9]
    assert diagnose(Source(text))[-1].related == []
