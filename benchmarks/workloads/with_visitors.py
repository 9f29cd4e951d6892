"""The workloads as hand-written visitors: an `accept` and a `visit_` call for each node."""

from typing import Any

from benchmarks.workloads.data import Add, Cons, Leaf, Lit, Mul, Neg, Nil, Node, Sub


class Evaluate:
    def visit_lit(self, e: Lit) -> Any:
        return e.value

    def visit_neg(self, e: Neg) -> Any:
        return -e.operand.accept(self)

    def visit_add(self, e: Add) -> Any:
        return e.left.accept(self) + e.right.accept(self)

    def visit_sub(self, e: Sub) -> Any:
        return e.left.accept(self) - e.right.accept(self)

    def visit_mul(self, e: Mul) -> Any:
        return e.left.accept(self) * e.right.accept(self)


class Rewrite:
    def visit_lit(self, e: Lit) -> Any:
        return e

    def visit_neg(self, e: Neg) -> Any:
        return Neg(e.operand.accept(self))

    def visit_add(self, e: Add) -> Any:
        return Add(e.left.accept(self), e.right.accept(self))

    def visit_sub(self, e: Sub) -> Any:
        return Add(e.left.accept(self), Neg(e.right.accept(self)))

    def visit_mul(self, e: Mul) -> Any:
        return Mul(e.left.accept(self), e.right.accept(self))


class Weigh:
    def visit_nil(self, e: Nil, total: Any, position: Any) -> Any:
        return total

    def visit_cons(self, e: Cons, total: Any, position: Any) -> Any:
        return e.tail.accept(self, total + position * e.head, position + 1)


class Insert:
    def visit_leaf(self, e: Leaf, key: Any, value: Any) -> Any:
        return Node(key, value, e, e)

    def visit_node(self, e: Node, key: Any, value: Any) -> Any:
        if key < e.key:
            return Node(e.key, e.value, e.left.accept(self, key, value), e.right)
        if key > e.key:
            return Node(e.key, e.value, e.left, e.right.accept(self, key, value))
        return Node(key, value, e.left, e.right)


class Find:
    def visit_leaf(self, e: Leaf, key: Any, _: Any) -> Any:
        return 0

    def visit_node(self, e: Node, key: Any, _: Any) -> Any:
        if key < e.key:
            return e.left.accept(self, key, None)
        return e.right.accept(self, key, None) if key > e.key else e.value


def evaluate(tree: Any) -> Any:
    return tree.accept(Evaluate())


def rewrite(tree: Any) -> Any:
    return tree.accept(Rewrite())


def weigh(numbers: Any) -> Any:
    return numbers.accept(Weigh(), 0, 0)


def tally(keys: Any) -> Any:
    first, tree = keys.head, Leaf()
    insert, find = Insert(), Find()
    while type(keys) is Cons:
        tree = tree.accept(insert, keys.head, tree.accept(find, keys.head, None) + 1)
        keys = keys.tail
    return tree.accept(find, first, None)
