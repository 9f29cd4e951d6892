"""The real javac agrees with our checker and compiles our Java, and java prints what `run` prints.

Starting either takes a while, so programs go through in batches, each in a package of its own.
Without a JDK these tests are skipped, unless PERIPATON_REQUIRE_JDK is set.
"""

import os
import re
import shutil

import pytest
from hypothesis import given

from tests.featherweight_java.programs import typed_programs
from tests.support import ROOT, cli, process
from tests.visicalc.deep_programs import PEANO, numeral, power_of_two
from tests.visicalc.strategies import AWKWARD_NAMES, ending_programs
from translators.featherweight_java.checker import diagnose
from translators.featherweight_java.java import MAX_ACCEPTED, MAX_ANCESTORS, MAX_FIELDS, to_java
from translators.featherweight_java.semantics import run_source
from visicalc.checker import check
from visicalc.diagnostics import RunError
from visicalc.parser import parse
from visicalc.semantics import evaluate, show_value
from visicalc.source import Source

JAVAC = ["javac", "-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-Xlint:all", "-Werror"]


class Jdk:
    """Runs the JDK's tools in the C locale, to expose any dependence on text that is not ASCII."""

    def __init__(self, folder):
        self.folder = folder

    def run(self, *command):
        environment = {k: v for k, v in os.environ.items() if "JAVA_OPTIONS" not in k}
        environment.pop("JAVA_TOOL_OPTIONS", None)  # The JVM would mention it.
        return process(*command, cwd=self.folder, env={**environment, "LC_ALL": "C"})

    def compile(self, sources):
        for name, text in sources.items():
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).write_text(text, "ascii")
        assert self.run(*JAVAC, *sources) == (0, "", "")

    def run_all(self, texts):
        """What the programs print, one after another."""
        sources = {f"p{n}/Main.java": f"package p{n};\n{text}" for n, text in enumerate(texts)}
        calls = " ".join(f"p{n}.Main.main(a);" for n in range(len(texts)))
        main = f"public static void main(String[] a) throws Exception {{ {calls} }}"
        self.compile({**sources, "All.java": f"class All {{ {main} }}"})
        files = [str(path).lower() for path in self.folder.rglob("*.class")]
        assert len(set(files)) == len(files)
        status, stdout, stderr = self.run("java", "All")
        assert (status, stderr) == (0, "")
        return stdout

    def assert_agrees(self, programs):
        stdout = self.run_all([to_java(program) for program in programs])
        assert stdout.split("\n") == [*(show_value(evaluate(each)) for each in programs), ""]


@pytest.fixture
def jdk(tmp_path):
    if not (shutil.which("javac") and shutil.which("java")):
        stop = pytest.fail if os.environ.get("PERIPATON_REQUIRE_JDK") else pytest.skip
        stop("javac and java are not on the PATH")
    return Jdk(tmp_path)


def checked(text):
    return check(parse(text))


def fields(start, stop):
    return " ".join(f"f{n};" for n in range(start, stop))


def with_names(names):
    classes = " ".join(f"{n} : visitor {{ {n}; ({n} -> new {n}[{n}]) }}" for n in names)
    values = ", ".join(f"(new {n}[new visitor[]] new {n}[new visitor[]])" for n in names)
    return f"{classes} All : visitor {{ {'; '.join(names)}; }} new All[{values}]"


def with_fields(count):
    """Classes on both sides of the JVM's limit on parameters, and a method that permutes."""
    reverse = ", ".join(f"f{n}" for n in reversed(range(count)))
    return f"""{PEANO}
        A : visitor {{ {fields(0, 254)} }} B : A {{ f254; }} C : B {{}}
        Wide : C {{ {fields(255, count)} (visitor -> new Wide[{reverse}]) }}
        (new Wide[{", ".join(numeral(n % 3) for n in range(count))}] new Z[])"""


def with_ancestors(count):
    classes = " ".join(f"C{n + 1} : C{n} {{}}" for n in range(1, count))
    return f"C1 : visitor {{ (C1 -> new C1[]) }} {classes} (new C{count}[] new C{count}[])"


def with_accepted(count):
    classes = " ".join(f"C{n} : visitor {{}}" for n in range(count))
    methods = " ".join(f"(C{n} -> new C{(n + 1) % count}[])" for n in range(count))
    return f"{classes} V : visitor {{ {methods} }} (new V[] new C{count - 1}[])"


def with_a_large_method():
    tall = "(f new S[" * 1000 + "acceptor" + "])" * 1000
    bushy = "f"
    for _ in range(13):
        bushy = f"new Two[{bushy}, {bushy}]"
    return f"""{PEANO} Two : visitor {{ a; b; }}
        Large : visitor {{ f; (Z -> new Two[{tall}, {bushy}]) }}
        new Two[(new Large[new Z[]] new Z[]), {numeral(2000)}]"""


def test_random_programs_and_examples_agree(jdk):
    programs = [checked(path.read_text("utf-8")) for path in sorted(ROOT.glob("examples/*.vc"))]

    @given(ending_programs())
    def collect(program):
        programs.append(program)

    collect()
    jdk.assert_agrees(programs)


def test_any_names_and_large_programs_agree(jdk):
    long_names = ["L" * 300, "L" * 300 + "'", "l" * 300, "数" * 30_000]
    texts = [
        with_names(AWKWARD_NAMES + long_names),
        f"{long_names[-1]} : visitor {{ String; }} new {long_names[-1]}[new visitor[]]",
        with_fields(MAX_FIELDS),
        with_ancestors(MAX_ANCESTORS),
        with_a_large_method(),
    ]
    jdk.assert_agrees([checked(text) for text in texts])


def test_recursion_goes_a_million_deep_and_overflow_is_a_message(jdk):
    jdk.compile({"Main.java": to_java(checked(f"{PEANO} (new Copy[] {power_of_two(20)})"))})
    assert jdk.run("java", "Main") == (0, numeral(2**20) + "\n", "")
    for option, limit in [
        ("-Dstack=1", "depth limit of a 1 MiB stack"),
        ("-Xmx8m", "memory limit"),
    ]:
        status, stdout, stderr = jdk.run("java", option, "Main")
        assert (status, stdout) == (3, "")
        assert stderr.startswith(f"Main: error: reached the {limit}\n")


@pytest.mark.parametrize(
    ("make", "limit", "expected"),
    [
        (with_fields, MAX_FIELDS, "`Wide` is past the limit for Java of 2,000 fields"),
        (with_ancestors, MAX_ANCESTORS, "`C251` is past the limit for Java of 250 levels"),
        (with_accepted, MAX_ACCEPTED, "`C5000` is past the limit for Java of 5,000 classes"),
    ],
)
def test_what_java_cannot_hold_is_refused(make, limit, expected):
    command = ["translate", "--from", "visicalc", "--to", "java", "-"]
    status, stdout, stderr = cli(*command, stdin=make(limit + 1))
    assert (status, stdout) == (3, "")
    assert stderr.startswith("<stdin>:")
    assert expected in stderr


def java_outcome(text):
    """The class of a program's value, or the exception that Java would throw."""
    try:
        return re.match(r"new (\w+)", run_source(text))[1]
    except RunError:
        return "ClassCastException"


def with_member(member, name="A"):
    return f"class {name} extends Object {{ {name}() {{ super(); }} {member} }}"


OBJECT_METHODS = ["clone", "equals", "finalize", "getClass", "hashCode", "notify", "notifyAll"]
OBJECT_METHODS += ["toString", "wait"]
DOUBTFUL_NAMES = ["_", "var", "yield", "record", "sealed", "permits", "x₁", "x²", "é", "Ⅳ", "$"]
DOUBTFUL_NAMES += ["String", "java", "module"]
DOUBTFUL_CLASSES = [
    *[
        with_member(f"Object {name}({parameters}) {{ return this; }}")
        for name in OBJECT_METHODS
        for parameters in ("", "Object x", "A x")
    ],
    *[with_member("", name) for name in DOUBTFUL_NAMES],
    *[with_member(f"A {name}(A {name}) {{ return {name}; }}") for name in DOUBTFUL_NAMES],
    *[
        with_member(f"A m({', '.join(f'A x{n}' for n in range(count))}) {{ return this; }}")
        for count in (254, 255)
    ],
]


def test_javac_accepts_just_the_featherweight_java_that_checks_without_a_warning(jdk):
    programs = [(classes, "new Object()") for classes in DOUBTFUL_CLASSES]

    @given(typed_programs(stupid_casts=True))
    def collect(generated):
        programs.append((generated.classes, generated.main))

    collect()
    outcomes, warned = {}, []
    for number, (classes, main) in enumerate(programs):
        diagnostics = diagnose(Source(classes + main))
        assert all(each.severity == "warning" for each in diagnostics)
        start = f"public class P{number} {{ public static Object run() {{ return {main}; }} }}"
        (jdk.folder / f"P{number}.java").write_text(
            f"package p{number}; {classes} {start}", "utf-8"
        )
        if diagnostics:
            warned.append(number)
        else:
            outcomes[number] = java_outcome(classes + main)
    assert len(warned) > 20
    assert "ClassCastException" in outcomes.values()

    show = """static void show(java.util.function.Supplier<Object> program) {
        Object value;
        try { value = program.get(); } catch (ClassCastException error) { value = error; }
        System.out.println(value.getClass().getSimpleName());
    }"""
    calls = " ".join(f"show(p{number}.P{number}::run);" for number in outcomes)
    main = f"public static void main(String[] a) {{ {calls} }}"
    (jdk.folder / "All.java").write_text(f"class All {{ {show} {main} }}")
    # In the C locale, javac could not name the class file of `é`.
    javac = ["env", "LC_ALL=C.UTF-8", *JAVAC[:3], "-encoding", "UTF-8", "-d", "classes"]
    assert jdk.run(*javac, "All.java", *[f"P{number}.java" for number in outcomes]) == (0, "", "")
    assert jdk.run("java", "-cp", "classes", "All").stdout.split() == list(outcomes.values())

    # javac stops after the first phase that finds an error, so each run shows only some.
    while warned:
        errors = jdk.run(*javac, "-Xmaxerrs", "9999", *[f"P{each}.java" for each in warned]).stderr
        refused = set(map(int, re.findall(r"P(\d+)\.java:\d+: error", errors)))
        assert refused, [programs[number] for number in warned]
        warned = [number for number in warned if number not in refused]
