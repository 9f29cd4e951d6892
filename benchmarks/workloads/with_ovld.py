"""The workloads with ovld, dispatching on two arguments as Peripaton does.

`recurse` is ovld's fastest way for an overload to call its own function.
"""

from typing import Any

from ovld import ovld, recurse

from benchmarks.workloads.data import Add, Cons, Leaf, Lit, Mul, Neg, Nil, Node, Sub


class Evaluate:
    pass


class Rewrite:
    pass


class Weigh:
    pass


class Insert:
    pass


class Find:
    pass


@ovld
def _evaluate(this: Evaluate, e: Lit) -> Any:
    return e.value


@ovld
def _evaluate(this: Evaluate, e: Neg) -> Any:
    return -recurse(this, e.operand)


@ovld
def _evaluate(this: Evaluate, e: Add) -> Any:
    return recurse(this, e.left) + recurse(this, e.right)


@ovld
def _evaluate(this: Evaluate, e: Sub) -> Any:
    return recurse(this, e.left) - recurse(this, e.right)


@ovld
def _evaluate(this: Evaluate, e: Mul) -> Any:
    return recurse(this, e.left) * recurse(this, e.right)


@ovld
def _rewrite(this: Rewrite, e: Lit) -> Any:
    return e


@ovld
def _rewrite(this: Rewrite, e: Neg) -> Any:
    return Neg(recurse(this, e.operand))


@ovld
def _rewrite(this: Rewrite, e: Add) -> Any:
    return Add(recurse(this, e.left), recurse(this, e.right))


@ovld
def _rewrite(this: Rewrite, e: Sub) -> Any:
    return Add(recurse(this, e.left), Neg(recurse(this, e.right)))


@ovld
def _rewrite(this: Rewrite, e: Mul) -> Any:
    return Mul(recurse(this, e.left), recurse(this, e.right))


@ovld
def _weigh(this: Weigh, e: Nil, total: object, position: object) -> Any:
    return total


@ovld
def _weigh(this: Weigh, e: Cons, total: object, position: object) -> Any:
    return recurse(this, e.tail, total + position * e.head, position + 1)


@ovld
def _insert(this: Insert, e: Leaf, key: object, value: object) -> Any:
    return Node(key, value, e, e)


@ovld
def _insert(this: Insert, e: Node, key: object, value: object) -> Any:
    if key < e.key:
        return Node(e.key, e.value, recurse(this, e.left, key, value), e.right)
    if key > e.key:
        return Node(e.key, e.value, e.left, recurse(this, e.right, key, value))
    return Node(key, value, e.left, e.right)


@ovld
def _find(this: Find, e: Leaf, key: object) -> Any:
    return 0


@ovld
def _find(this: Find, e: Node, key: object) -> Any:
    if key < e.key:
        return recurse(this, e.left, key)
    return recurse(this, e.right, key) if key > e.key else e.value


def evaluate(tree: Any) -> Any:
    return _evaluate(Evaluate(), tree)


def rewrite(tree: Any) -> Any:
    return _rewrite(Rewrite(), tree)


def weigh(numbers: Any) -> Any:
    return _weigh(Weigh(), numbers, 0, 0)


def tally(keys: Any) -> Any:
    first, tree = keys.head, Leaf()
    insert, find = Insert(), Find()
    while type(keys) is Cons:
        tree = _insert(insert, tree, keys.head, _find(find, tree, keys.head) + 1)
        keys = keys.tail
    return _find(find, tree, first)
