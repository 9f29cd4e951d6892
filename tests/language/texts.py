"""Random programs that parse, as lists of tokens, in every form that the grammar has.

They are not well scoped. `programs.py` makes those that run.
"""

from hypothesis import strategies as st

NAMES = ["x", "y'", "_", "list", "e\u0301", "名前", "remainingDeclarations", "aVeryLongName" * 3]
CLASSES = [["A"], ["visitor"], ["Cons"], ["AbstractSyntaxTreeNode"]]
LITERALS = [
    *("0", "007", "1.50", "2E3", "1e-7", "9" * 30, "true", "false", "this", "gensym"),
    *('""', r'"\u0041\/\n"', '"// no comment"', '"/* nor this */ \t"', '"' + "words " * 9 + '"'),
]
COMPARISONS = ["=", "!=", "<", "<=", ">", ">="]


class CalculusWriter:
    def __init__(self, random):
        self.random = random
        self.choose = random.choice

    def some(self, make, most=3, least=0, separator=None):
        tokens = []
        for index in range(self.random.randint(least, most)):
            tokens += [separator] * bool(separator and index) + make()
        return tokens

    def maybe(self, *tokens):
        return self.choose([[], list(tokens)])

    def name(self):
        return [self.choose(NAMES)]

    def class_name(self):
        return self.choose(CLASSES)

    def arrow(self):
        return self.choose(["->", "->", "↦", "→"])

    def method_head(self):
        return self.class_name()

    def method(self, depth):
        return ["(", *self.method_head(), self.arrow(), *self.expression(depth), ")"]

    def member(self):
        return self.method(self.choose([0, 1, 3])) if self.choose([0, 1]) else [*self.name(), ";"]

    def declaration(self):
        return [*self.name(), ":", *self.class_name(), "{", *self.some(self.member), "}"]

    def arguments(self, depth):
        return ["[", *self.some(lambda: self.expression(depth), separator=","), "]"]

    def creation(self, depth):
        return ["new", *self.class_name(), *self.arguments(depth)]

    def expression(self, depth):
        match self.choose(range(4 if depth else 2)):
            case 0:
                return self.name()
            case 1:
                return ["acceptor"]
            case 2:
                return self.creation(depth - 1)
            case _:
                return ["(", *self.expression(depth - 1), *self.expression(depth - 1), ")"]

    def program(self):
        return self.some(self.declaration) + self.expression(4)


class PeripatonWriter(CalculusWriter):
    def class_name(self):
        return self.choose([*CLASSES, ["q", ".", "B"]])

    def parameters(self):
        return self.maybe("<", *self.some(self.name, most=4, separator=","), ">")

    def method_head(self):
        return [*self.class_name(), *self.maybe(*self.name()), *self.parameters()]

    def binding(self, depth):
        return [*self.name(), "=", *self.expression(depth)]

    def expression(self, depth, is_operand=False):
        """Operands and operators in a row, which the parser is left to sort out."""
        if not depth:
            return self.atom(0)
        operators = [*"+-*/%", *([] if is_operand else ["and", "or", *COMPARISONS])]
        tokens, operator, has_compared = [], None if is_operand else "or", False
        for remaining in reversed(range(self.choose([1, 1, 1, 2, 4]))):
            if operator in ("and", "or"):
                has_compared = False
                tokens += self.choose([[], [], ["not"]])
            if operator:
                tokens += self.choose([[], [], [], ["-"], ["-", "-"]])
            if not remaining:
                break
            operator = self.choose(
                [o for o in operators if not (has_compared and o in COMPARISONS)]
            )
            has_compared |= operator in COMPARISONS
            tokens += [*self.atom(depth - 1), operator]
        return tokens + self.last_operand(depth - 1, is_operand)

    def last_operand(self, depth, is_operand):
        match self.choose(range(5)):
            case 3:
                head = ["if", *self.expression(depth), "then", *self.expression(depth), "else"]
            case 4:
                head = ["fn", *self.name(), *self.parameters(), self.arrow()]
            case _:
                return self.atom(depth + 1)
        return head + self.expression(depth, is_operand)

    def atom(self, depth):
        def operand():
            return self.expression(depth, is_operand=True)

        form, depth = self.choose(range(11 if depth else 2)), depth - 1
        match form:
            case 0:
                return self.name()
            case 1:
                return [self.choose([*LITERALS, "acceptor"])]
            case 2:
                return self.creation(depth)
            case 3:
                return self.arguments(depth)
            case 4:
                return ["(", *self.expression(depth), ")"]
            case 5:
                return [*self.atom(depth), ".", *self.name()]
            case 6:
                return ["{", *self.expression(depth), "}", ".", *self.name()]
            case 7:
                return ["visitor", "{", *self.some(lambda: self.method(depth), most=2), "}"]
            case 8:
                bindings = self.some(lambda: self.binding(depth), least=1, separator=",")
                return ["let", *bindings, "in", *self.expression(depth), "end"]
            case _:
                extras = self.maybe("<", *self.some(operand, separator=","), ">")
                return ["(", *operand(), *operand(), *extras, ")"]

    def item(self):
        match self.choose(range(3)):
            case 0:
                path = self.some(self.name, least=1, separator=".")
                return ["import", *path, *self.maybe("as", *self.name())]
            case 1:
                return ["def", *self.binding(3)]
            case _:
                return self.declaration()

    def program(self):
        main = self.maybe(*self.expression(4))
        # After a definition, a minus would go on with it.
        return self.some(self.item) + (["(", *main, ")"] if main[:1] == ["-"] else main)


def token_lists(writer):
    return st.randoms(use_true_random=True).map(lambda random: writer(random).program())
