"""Random well-scoped programs, with effects and with errors.

An expression is made for a kind of value, so that a program usually runs for a while. Now and
then it is made for another kind, which is where the run-time errors come from. A program has a
library, since modules are compiled apart.
"""

from hypothesis import strategies as st

KINDS = ["Int", "Real", "String", "Bool", "List", "object", "function"]
NAMES = [
    *("a", "b", "c", "head", "tail", "real", "upper", "class", "None", "self", "x'", "__class__"),
    *("_1", "_call", "_block", "extras", "finish", "meet", "accept", "visit", "type", "ﬁ", "fi"),
    *("TRUE", "list_of", "main", "unused", "_truth", "_name", "_methods"),
]
CLASS_NAMES = ["A", "B", "C", "D", "Box", "tuple", "int", "True", "Fault", "World", "Ω'", "method"]
LITERALS = {
    "Int": ["0", "1", "2", "3", "3", "5", "7", "9007199254740993"] * 9 + ["1" + "0" * 400],
    "Real": ["0.0", "1.0", "2.5", "1e308"],
    "String": ['""', '"a"', '"%s"', r'"é\n\""'],
    "Bool": ["true", "false"],
    "List": ["[]", "[1, 2]"],
    "object": ["gensym", "new visitor[]", "new Unit[]", "new List[]"],
    "function": ["(fn v -> v)", "p.show", "visitor {}"],
}
ACCEPTED = ["visitor", "visitor", "Int", "Real", "String", "Bool", "Symbol", "List", "Nil", "Cons"]
PRELUDE = 'def say = fn v -> let _ = (p.write (p.show v) + " " <1>) in v end'


class Writer:
    """A scope is a dict from each expression that can be named to its kind."""

    def __init__(self, random):
        self.random, self.choose = random, random.choice
        self.slips = random.choice([0, 0, 0.01, 0.05])
        self.extras = random.choice([0, 0, 1, 2])
        self.fields = {}

    def chance(self, probability):
        return self.random.random() < probability

    def names(self, count):
        return self.random.sample(NAMES, count)

    def program(self):
        """The texts of the library and of the main module."""
        scope, modules = {}, []
        class_names = self.random.sample(CLASS_NAMES, 4)
        for imports, own in (("", class_names[:2]), ("import library\n", class_names[2:])):
            parents = {name: self.declare(name) for name in own}
            constants = {name: self.choose(KINDS) for name in self.names(self.choose(range(4)))}
            scope = {name: kind for name, kind in scope.items() if name not in constants}
            early = constants if self.chance(0.3) else {}
            items = [self.declaration(name, parents[name], scope | early) for name in own]
            for name, kind in constants.items():
                items.append(f"def {name} = {self.expression(kind, scope, 2)}")
                scope[name] = kind
            modules.append("\n".join([f"{imports}import primitives as p", PRELUDE, *items, ""]))
        steps = [self.invocation(scope, 2) for _ in range(3)] + [self.any(scope, 4)]
        return modules[0], modules[1] + "[" + ",\n".join(steps) + "]\n"

    def declare(self, name):
        parent = self.choose(["visitor", "visitor", "Cons", *self.fields])
        inherited = self.fields.get(parent, ["head", "tail"] * (parent == "Cons"))
        own = [field for field in self.names(self.choose(range(3))) if field not in inherited]
        self.fields[name] = own + inherited
        return parent, own

    def declaration(self, name, parent_and_fields, scope):
        parent, own = parent_and_fields
        methods = self.methods(scope | dict.fromkeys(self.fields[name], "any"), 3)
        return f"{name} : {parent} {{ {''.join(f'{field}; ' for field in own)}\n{methods}}}"

    def count_of_extras(self):
        return self.choose(range(3)) if self.chance(self.slips * 3) else self.extras

    def methods(self, scope, depth):
        methods = []
        for accepted in dict.fromkeys(self.random.sample([*ACCEPTED, *self.fields] * 2, 4)):
            alias, *extras = self.names(1 + self.count_of_extras())
            kind = accepted if accepted in KINDS else "any"
            inner = scope | {"this": "visitor", "acceptor": kind, alias: kind}
            inner |= dict.fromkeys(extras, "any")
            body = self.recursion(accepted, inner, depth) if self.chance(0.5) else None
            head = f"{accepted} {alias} <{', '.join(extras)}>"
            methods.append(f"  ({head} -> {body or self.any(inner, depth)})\n")
        return "".join(methods)

    def recursion(self, accepted, scope, depth):
        """An invocation of `this` on something smaller, in tail position or not."""
        fields = self.fields.get(accepted, ["head", "tail"] * (accepted == "Cons"))
        if not fields and accepted != "Int":
            return None
        smaller = f"acceptor.{self.choose(fields)}" if fields else "acceptor % 4 - 1"
        call = f"(this {smaller}{self.arguments(scope, min(depth, 1))})"
        call = self.choose([call, f"[{call}, {self.any(scope, 0)}]", f"(say {call})"])
        return call if fields else f"if acceptor > 0 then {call} else {self.any(scope, depth)}"

    def arguments(self, scope, depth):
        extras = [self.any(scope, depth) for _ in range(self.count_of_extras())]
        return f" <{', '.join(extras)}>" if extras else ""

    def invocation(self, scope, depth):
        visitor = self.choose(["object", "object", "function", "visitor", self.choose(KINDS)])
        parts = f"{self.expression(visitor, scope, depth)} {self.any(scope, depth)}"
        return f"({parts}{self.arguments(scope, depth)})"

    def any(self, scope, depth):
        if scope and self.chance(0.25):
            return self.choose([*scope])
        if depth and self.chance(0.35):
            return self.invocation(scope, depth - 1)
        return self.expression(self.choose([*KINDS, "object"]), scope, depth)

    def expression(self, kind, scope, depth):
        """Always an atom, so that it can stand anywhere."""
        if self.chance(self.slips):
            return self.any(scope, depth) + self.choose(["", "", f".{self.choose(NAMES)}"])
        named = [name for name in scope if scope[name] == kind]
        if named and self.chance(0.4 if depth else 0.8):
            return self.choose(named)
        kind = "object" if kind == "visitor" else kind
        if not depth:
            return self.choose(LITERALS[kind] if kind != "function" else self.leaves())
        depth -= 1
        match self.choose(range(9)):
            case 0:
                parts = [self.expression(each, scope, depth) for each in ("Bool", kind, kind)]
                return "(if {} then {} else {})".format(*parts)
            case 1:
                return self.let(kind, scope, depth)
            case 2:
                return f"(say {self.expression(kind, scope, depth)})"
            case 3:
                return f"[{self.expression(kind, scope, depth)}].head"
            case _:
                return self.compound(kind, scope, depth)

    def leaves(self):
        return [each for each in LITERALS["function"] if not self.extras or "visitor" in each]

    def let(self, kind, scope, depth):
        bindings = []
        for name in self.random.choices([*NAMES[:4], *self.names(2), "_"], k=self.choose([1, 3])):
            bound = self.choose([*KINDS, "any"])
            value = (
                self.any(scope, depth) if bound == "any" else self.expression(bound, scope, depth)
            )
            bindings.append(f"{name} = {value}")
            scope = scope | {name: bound}
        return f"let {', '.join(bindings)} in {self.expression(kind, scope, depth)} end"

    def compound(self, kind, scope, depth):
        def part(kind):
            return self.any(scope, depth) if kind == "any" else self.expression(kind, scope, depth)

        match kind, self.choose(range(4)):
            case ("Int" | "Real", 0):
                return f"(-{part(kind)})"
            case ("Int" | "Real", _):
                return f"({part(kind)} {self.choose('++--*/%')} {part(self.choose([kind, 'Int']))})"
            case ("String", _):
                return self.choose([f"({part(kind)} + {part(kind)})", f"(p.show {part('any')})"])
            case ("Bool", 0):
                return f"(not {part(kind)})"
            case ("Bool", 1):
                return f"({part(kind)} {self.choose(['and', 'or'])} {part(kind)})"
            case ("Bool", 2):
                return f"({part('any')} {self.choose(['=', '!='])} {part('any')})"
            case ("Bool", _):
                left, right = self.choose([("Int", "Int"), ("Int", "Real"), ("String", "String")])
                return f"({part(left)} {self.choose(['<', '<=', '>', '>='])} {part(right)})"
            case ("List", 0):
                return f"new Cons[{part('any')}, {part(kind)}]"
            case ("List", count):
                return f"[{', '.join(part('any') for _ in range(count))}]"
            case ("function", 0):
                return f"visitor {{\n{self.methods(scope, depth)}}}"
            case ("function", _):
                names = self.names(1 + self.count_of_extras())
                body = self.any(scope | dict.fromkeys(names, "any"), depth)
                return f"(fn {names[0]} <{', '.join(names[1:])}> -> {body})"
            case _:
                name = self.choose([*self.fields])
                return f"new {name}[{', '.join(part('any') for _ in self.fields[name])}]"


def programs():
    return st.randoms(use_true_random=True).map(lambda random: Writer(random).program())
