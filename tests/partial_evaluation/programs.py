"""Random well-typed Algol programs, as nested tuples, and their text.

A type is "Bool", "Int", "Real" or (parameter types, result), with None as a procedure's result.
"""

SCALARS = ["Bool", "Int", "Int", "Real"]

# Few names, so that they hide each other. Peripaton and the residual code use these too.
NAMES = ["s", "ops", "i1", "fn", "this", "end", "push", "loop0", "return", "x'", "λ"]

TIGHTNESS = {"or": 1, "and": 2, "<": 3, "=": 3, "+": 4, "-": 4, "*": 5, "/": 5}


def is_subtype(one, other):
    if isinstance(one, str) or isinstance(other, str) or one is None or other is None:
        return one == other or (one, other) == ("Int", "Real")
    return (
        len(one[0]) == len(other[0])
        and all(map(is_subtype, other[0], one[0]))
        and is_subtype(one[1], other[1])
    )


class Generator:
    """A scope is a list of names with their types, the latest last."""

    def __init__(self, random):
        self.random = random
        self.count = 0

    def fresh(self):
        self.count += 1
        return f"n{self.count}"

    def program(self):
        declarations, scope = self.declarations([], 3, count=6)
        return ("block", declarations, ("seq", [self.command(scope, 3) for _ in range(6)]))

    def pick(self, items):
        return self.random.choice(items) if items else None

    def visible(self, scope, test):
        return [(name, type_) for name, type_ in dict(scope).items() if test(type_)]

    def variant(self, type_):
        """A type of the same shape, which is often a subtype or a supertype."""
        if isinstance(type_, tuple):
            return tuple(map(self.variant, type_[0])), self.variant(type_[1])
        return self.pick(["Int", "Real"]) if type_ in ("Int", "Real") else type_

    def callable_type(self, scope):
        known = self.visible(scope, lambda type_: isinstance(type_, tuple))
        if known and self.random.random() < 0.3:
            return self.variant(self.pick(known)[1])
        parameters = [
            self.variant(self.pick(known)[1])
            if known and self.random.random() < 0.5
            else self.pick(SCALARS)
            for _ in range(self.random.randrange(3))
        ]
        return tuple(parameters), self.pick([None, None, *SCALARS[:2], "Real"])

    def declarations(self, scope, depth, count):
        made = []
        for _ in range(count):
            name = self.pick(NAMES)
            if depth <= 0 or self.random.random() < 0.4:
                type_ = self.pick(SCALARS)
                made.append(("var", name, type_, self.expression(type_, scope, depth - 1)))
            else:
                type_ = self.callable_type(scope)
                made.append(self.routine(name, type_, scope, depth - 1))
            scope = [*scope, (name, type_)]
        return made, scope

    def routine(self, name, type_, scope, depth):
        """Each routine spends fuel, so that recursion ends."""
        names = self.random.sample(NAMES, len(type_[0]))
        inner = [*scope, (name, type_), *zip(names, type_[0], strict=True)]
        spend = ("assign", "fuel", ("op", "-", ("name", "fuel"), ("literal", 1)))
        has_fuel = ("op", "<", ("literal", 0), ("name", "fuel"))
        if type_[1] is None:
            commands = [spend, self.command(inner, depth), self.command(inner, depth)]
            body = ("if", has_fuel, ("seq", commands), ("skip",))
        else:
            value = ("value", [], spend, self.expression(type_[1], inner, depth))
            body = ("choose", has_fuel, value, self.expression(type_[1], [], 0))
        return ("routine", name, type_, names, body)

    def call(self, scope, depth, result):
        def fits(type_):
            return isinstance(type_, tuple) and is_subtype(type_[1], result)

        callees = self.visible(scope, fits)
        self.random.shuffle(callees)
        callees.sort(key=lambda callee: all(isinstance(each, str) for each in callee[1][0]))
        for name, (parameters, _) in callees[self.random.random() < 0.3 :]:
            arguments = [self.expression(each, scope, depth - 1) for each in parameters]
            if None not in arguments:
                return ("call" if result is None else "apply", name, arguments)
        return None

    def command(self, scope, depth):
        kinds = ["write", "write", "assign", "read", "call", "call", "call", "pass"]
        scalar = self.pick(self.visible(scope, lambda type_: isinstance(type_, str)))
        match self.pick(kinds + ["if", "while", "block", "coerce"] * (depth > 0)):
            case "assign" if scalar:
                return ("assign", scalar[0], self.expression(scalar[1], scope, depth))
            case "read" if scalar and scalar[1] != "Bool":
                return ("read", scalar[0])
            case "call" if call := self.call(scope, depth, None):
                return call
            case "pass" if pair := self.pick(self.stackable(scope)):
                return ("assign", pair[0], ("name", pair[1]))
            case "coerce":
                return self.coercion(scope, depth - 1)
            case "if":
                branches = [self.command(scope, depth - 1) for _ in range(2)]
                return ("if", self.expression("Bool", scope, depth - 1), *branches)
            case "while":
                counter = ("name", self.fresh())
                step = ("assign", counter[1], ("op", "+", counter, ("literal", 1)))
                body = ("seq", [self.command(scope, depth - 1), step])
                loop = ("while", ("op", "<", counter, ("literal", 3)), body)
                return ("block", [("var", counter[1], "Int", ("literal", 0))], loop)
            case "block":
                declarations, inner = self.declarations(scope, depth - 1, count=2)
                commands = [self.command(inner, depth - 1) for _ in range(2)]
                return ("block", declarations, ("seq", commands))
            case _:
                return ("write", self.expression(self.pick(SCALARS), scope, depth))

    def coercion(self, scope, depth):
        """Assigns a new routine to another, of a supertype where one is found, and calls that."""
        low, up, type_ = self.fresh(), self.fresh(), self.callable_type(scope)
        variants = [self.variant(type_) for _ in range(8)]
        wider = self.pick([v for v in variants if v != type_ and is_subtype(type_, v)]) or type_
        routines = [self.routine(low, type_, scope, depth), self.routine(up, wider, [], 0)]
        arguments = [self.expression(each, scope, 0) for each in wider[0]]
        if None in arguments:
            return ("skip",)
        use = ("write", ("apply", up, arguments)) if wider[1] else ("call", up, arguments)
        return ("block", routines, ("seq", [("assign", up, ("name", low)), use]))

    def stackable(self, scope):
        order = {name: index for index, (name, _) in enumerate(scope)}
        routines = self.visible(scope, lambda type_: isinstance(type_, tuple))
        return [
            (target, value)
            for target, wanted in routines
            for value, type_ in routines
            if order[value] < order[target] and is_subtype(type_, wanted)
        ]

    def expression(self, wanted, scope, depth):
        """An expression of a subtype of `wanted`. At a higher type there may be none."""
        known = self.pick(self.visible(scope, lambda type_: is_subtype(type_, wanted)))
        if isinstance(wanted, tuple):
            return known and ("name", known[0])
        kinds = ["op", "op", "apply", "apply", "choose", "value"] * (depth > 0)
        match self.pick(["name", "name", "name", "literal", *kinds]):
            case "name" if known:
                return ("name", known[0])
            case "apply" if call := self.call(scope, depth, wanted):
                return call
            case "op":
                symbol = self.pick(["and", "or", "<", "="] if wanted == "Bool" else "++--**/")
                type_ = {"<": "Real", "=": self.pick(SCALARS)}.get(symbol, wanted)
                return ("op", symbol, *[self.expression(type_, scope, depth - 1) for _ in range(2)])
            case "choose":
                types = ("Bool", wanted, wanted)
                return ("choose", *[self.expression(each, scope, depth - 1) for each in types])
            case "value":
                declarations, inner = self.declarations(scope, depth - 1, count=1)
                body = self.command(inner, depth - 1)
                return ("value", declarations, body, self.expression(wanted, inner, depth - 1))
            case _:
                literals = {"Bool": [True, False], "Int": [1, 2, 3, 7], "Real": [0.5, 2.25, 3]}
                return ("literal", self.pick(literals[wanted]))


def random_program(random):
    return ("block", [("var", "fuel", "Int", ("literal", 40))], Generator(random).program())


def type_text(type_):
    if isinstance(type_, str):
        return type_
    parameters = ", ".join(map(type_text, type_[0]))
    return f"Proc({parameters})" if type_[1] is None else f"Func({parameters}) : {type_[1]}"


def text_of(node, *, commas, tightness=0):
    """With `commas`, blocks are as in section 2.1, and otherwise as in Figure 4."""

    def text(part, tightness=0):
        return text_of(part, commas=commas, tightness=tightness)

    def block(declarations):
        texts = list(map(text, declarations))
        return "block " + (f"({', '.join(texts)})" if commas else "\n".join(texts)) + "\nin"

    match node:
        case ("literal", value):
            return str(value).lower()
        case ("name", name):
            return name
        case ("op", symbol, left, right):
            own = TIGHTNESS[symbol]
            plain = f"{text(left, own)} {symbol} {text(right, own + 1)}"
            return plain if own >= tightness else f"({plain})"
        case ("if" | "choose", condition, yes, no):
            plain = f"if {text(condition)} then {text(yes)} else {text(no)}"
            return f"({plain})" if tightness else plain
        case ("call" | "apply" as kind, name, arguments):
            return "call " * (kind == "call") + f"{name} ({', '.join(map(text, arguments))})"
        case ("value", declarations, body, result):
            return f"({block(declarations)} {text(body)} return {text(result)})"
        case ("block", declarations, body):
            return f"({block(declarations)} {text(body)})"
        case ("seq", commands):
            return "(" + ";\n".join(map(text, commands)) + ")"
        case ("while", condition, body):
            return f"while {text(condition)} do {text(body)}"
        case ("assign", name, value):
            return f"{name} := {text(value)}"
        case ("write", value):
            return f"write {text(value)}"
        case ("var", name, type_, value):
            return f"Var {name} : {type_} = {text(value)}"
        case ("routine", name, (types, result), names, body):
            typed = ", ".join(f"{n} : {type_text(t)}" for n, t in zip(names, types, strict=True))
            head = f"Func {name} ({typed}) : {result}" if result else f"Proc {name} ({typed})"
            return f"{head} = {text(body)}"
        case _:
            return " ".join(node)
