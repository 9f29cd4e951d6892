"""The paper's three reductions (Tables 3 to 5), term by term."""

import re

import pytest

from tests.support import ROOT, cli

PAPER = ROOT / "examples/prototypes/paper.pro"


def fetch(o, s, a, k, metaobject):
    """The steps from a message to the `lookup` sent for it, and that lookup's continuation."""
    apply = f"k(α, [{o}, {a}, {k}], ik)"
    lookup = f"k(γ, [{s}, {o}], {apply})"
    return [
        ("reflect", f"eval({o}, μ, [], {lookup})"),
        ("metaobject", f"eval({lookup}, δ, [{metaobject}], ik)"),
        ("send-lookup", f"eval({metaobject}, γ, [{s}, {o}], {apply})"),
    ], apply


def hand_over(rule, method, o, a, k):
    return [
        (rule, f"eval(k(α, [{o}, {a}, {k}], ik), δ, [{method}], ik)"),
        ("send-apply", f"eval({method}, α, [{o}, {a}, {k}], ik)"),
    ]


def find(o, s, a, k, method):
    """The steps from a message to the `apply` sent to its method, where the meta-object is bmo."""
    asked = f"[{s}, {o}]"
    steps, apply = fetch(o, s, a, k, "bmo")
    return [
        *steps,
        *fetch("bmo", "γ", asked, apply, "bmo")[0],
        *hand_over("lookup-of-bmo", "bl", "bmo", asked, apply),
        *fetch("bl", "α", f"[bmo, {asked}, {apply}]", "ik", "bmo")[0],
        *hand_over("apply-of-bl", "ba", "bl", f"[bmo, {asked}, {apply}]", "ik"),
        ("basic-lookup", f"eval({apply}, δ, [blf({s}, {o})], ik)"),
        *hand_over("slot", method, o, a, k),
    ]


def run(method, o, a, k):
    return [
        *find(method, "α", f"[{o}, {a}, {k}]", "ik", "ba"),
        ("basic-apply", f"baf({method}, {o}, {a}, {k})"),
    ]


SEND = ("o", '"s"', "[a]", "k1")
TO_MO, APPLY = fetch(*SEND, "mo")
TABLES = [
    [*find(*SEND, "m"), *run("m", "o", "[a]", "k1")],
    [*TO_MO, *find("mo", "γ", '["s", o]', APPLY, "lmo"), *run("lmo", "mo", '["s", o]', APPLY)],
    [
        *find(*SEND, "m"),
        *find("m", "α", "[o, [a], k1]", "ik", "ma"),
        *run("ma", "m", "[o, [a], k1]", "ik"),
    ],
]


def steps_in(trace):
    return re.findall(r"^  (\S+) +-> (.*)", trace, re.MULTILINE)


def test_three_reductions():
    status, stdout, _ = cli("run", "-m", "prototypes", "trace", "--only", "s", PAPER)
    traces = stdout.split("m runs\n")[:-1]
    assert (status, [steps_in(trace) for trace in traces]) == (0, TABLES)
    assert traces[0].startswith(f'{PAPER}:10:9: eval(o, "s", [a], k1)\n')
    assert [table[-1][1] for table in TABLES] == [
        "baf(m, o, [a], k1)",
        'baf(lmo, mo, ["s", o], k(α, [o, [a], k1], ik))',
        "baf(ma, m, [o, [a], k1], ik)",
    ]


@pytest.fixture(scope="module")
def rules():
    awkward = "let Big = new { +(x) {} }; let nil = Big.clone; let error = method() {}"
    program = f"{PAPER.read_text('utf-8')}\n{awkward}; let e = new {{ f = error }}"
    return cli("run", "-m", "prototypes", "rules", "-", stdin=program).stdout


def test_the_printed_system_reduces_alike_in_rewriting(rules):
    terms = ['eval(o, "s", [a], k1)', "eval('nil', \"+\", [a], k1)", 'eval(e, "f", [], k1)']
    status, stdout, stderr = cli(
        "run", "-m", "rewriting", "trace", "-", *terms, "eval(ghost, μ, [], k1)", stdin=rules
    )
    traces = [steps_in(trace) for trace in stdout.split("\n\n")]
    assert traces[0] == TABLES[2]
    assert traces[1][-1][1] == "baf('Big.+', 'nil', [a], k1)"
    assert traces[2][-1][1] == "baf('error', e, [], k1)"
    assert status == 1
    assert "error(no-such-object, ghost)" in stderr
