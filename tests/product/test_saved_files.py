"""Every kind of file gives the same result however people save it, or an error that says why."""

import pytest

from tests.support import cli

KINDS = {
    ".per": ("run", "def x = 1\n[x, 2]\n"),
    ".vc": ("run", "A : visitor {}\nnew A[]\n"),
    ".lam": ("lambda", "id = \\x. x\nid y\n"),
    ".fj": ("run", "class A extends Object { A() { super(); } }\nnew A()\n"),
    ".graph": ("traverse B --emit dot --graph", "A = <b> B.\nB = <n> Int.\n"),
    ".alg": ("run -m algol run", "block Var x : Int = 1\nin write x\n"),
    ".pro": ("run -m prototypes run", "let x = 1\nprint(x + 1)\n"),
    ".prs": ("run -m rewriting reduce", "f(X) -> X\nf(a)\n"),
    ".ebnf": ("run -m grammars rules --grammar", "E = A\nA = NUMBER\n"),
}
SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
}


def outcome_of(suffix, file, data):
    file.write_bytes(data)
    return cli(*KINDS[suffix][0].split(), file)


@pytest.mark.parametrize("suffix", KINDS)
def test_the_same_result(suffix, tmp_path):
    text = KINDS[suffix][1]
    plain = outcome_of(suffix, tmp_path / f"plain{suffix}", text.encode())
    assert plain.stdout and plain.status == 0
    file = tmp_path / f"Mon Été{suffix.upper()}"
    outcomes = {way: outcome_of(suffix, file, save(text)) for way, save in SAVED.items()}
    assert outcomes == dict.fromkeys(SAVED, plain)


@pytest.mark.parametrize("suffix", KINDS)
@pytest.mark.parametrize(("encoding", "cause"), [("utf-8", "curly quote"), ("cp1252", "code page")])
def test_the_cause_is_named(suffix, encoding, cause, tmp_path):
    file = tmp_path / f"pasted{suffix}"
    status, _, stderr = outcome_of(suffix, file, f"{KINDS[suffix][1]}“a”".encode(encoding))
    assert status == 1
    assert stderr.startswith(f"{file}:3:1: error: ")
    assert cause in stderr
