"""Mending on real programs, whole and damaged. These call the services without the protocol."""

from hypothesis import given
from hypothesis import strategies as st

from peripaton.frontend.parser import parse
from peripaton.ide.completion import completions
from peripaton.ide.hover import hover
from peripaton.ide.mending import MENDER
from peripaton.ide.signatures import call_help
from peripaton.ide.structure import flattened, headings
from peripaton.ide.workspace import Workspace
from tests.support import ROOT
from visicalc.source import Source

OPTIONS = (ROOT / "stdlib" / "options.per").read_text("utf-8")
PIECES = [*'()[]{}<>,.;:"=-', "let ", "in ", "end ", "fn ", "->", "new ", "/*", '"\\q"', "1e999"]
WORKSPACE = Workspace()


def snapshot_of(text):
    WORKSPACE.set_text("draft", text)
    return WORKSPACE.snapshot("draft")


def test_a_text_that_parses_is_left_as_it_is():
    sources = [Source(path.read_text("utf-8")) for path in (ROOT / "examples").rglob("*.per")]
    assert sources
    assert [MENDER.mend(source) for source in sources] == [parse(source) for source in sources]


def test_each_local_is_offered_when_the_text_stops_just_before_its_use():
    uses = [
        each
        for each in snapshot_of(OPTIONS).names.occurrences
        if each.declaration.kind in ("local", "parameter") and not each.declares
    ]
    assert len(uses) > 5
    for (_, start, _), declaration in uses:
        proposals = completions(snapshot_of(OPTIONS[:start]), start).proposals
        assert declaration.name in [each.text for each in proposals]


@given(st.integers(0, len(OPTIONS)), st.lists(st.sampled_from(PIECES), max_size=4), st.booleans())
def test_damage_costs_no_earlier_declaration(offset, pieces, keeps_the_rest):
    typed = OPTIONS[:offset] + "".join(pieces)
    snapshot = snapshot_of(typed + OPTIONS[offset:] * keeps_the_rest)
    for ask in (completions, call_help, hover):
        ask(snapshot, len(typed))
    names = {heading.name for heading, _ in flattened(headings(snapshot))}
    earlier = [each for each in parse(Source(OPTIONS)).definitions if each.span.end < offset]
    assert names >= {each.name.text for each in earlier}
