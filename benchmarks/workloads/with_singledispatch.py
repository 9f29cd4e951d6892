"""The workloads with `functools.singledispatch`."""

from functools import singledispatch
from typing import Any

from benchmarks.workloads.data import Add, Cons, Leaf, Lit, Mul, Neg, Nil, Node, Sub


@singledispatch
def evaluate(e: Any) -> Any:
    raise TypeError(e)


@evaluate.register
def _(e: Lit) -> Any:
    return e.value


@evaluate.register
def _(e: Neg) -> Any:
    return -evaluate(e.operand)


@evaluate.register
def _(e: Add) -> Any:
    return evaluate(e.left) + evaluate(e.right)


@evaluate.register
def _(e: Sub) -> Any:
    return evaluate(e.left) - evaluate(e.right)


@evaluate.register
def _(e: Mul) -> Any:
    return evaluate(e.left) * evaluate(e.right)


@singledispatch
def rewrite(e: Any) -> Any:
    raise TypeError(e)


@rewrite.register
def _(e: Lit) -> Any:
    return e


@rewrite.register
def _(e: Neg) -> Any:
    return Neg(rewrite(e.operand))


@rewrite.register
def _(e: Add) -> Any:
    return Add(rewrite(e.left), rewrite(e.right))


@rewrite.register
def _(e: Sub) -> Any:
    return Add(rewrite(e.left), Neg(rewrite(e.right)))


@rewrite.register
def _(e: Mul) -> Any:
    return Mul(rewrite(e.left), rewrite(e.right))


@singledispatch
def _weigh(e: Any, total: Any, position: Any) -> Any:
    raise TypeError(e)


@_weigh.register
def _(e: Nil, total: Any, position: Any) -> Any:
    return total


@_weigh.register
def _(e: Cons, total: Any, position: Any) -> Any:
    return _weigh(e.tail, total + position * e.head, position + 1)


@singledispatch
def _insert(e: Any, key: Any, value: Any) -> Any:
    raise TypeError(e)


@_insert.register
def _(e: Leaf, key: Any, value: Any) -> Any:
    return Node(key, value, e, e)


@_insert.register
def _(e: Node, key: Any, value: Any) -> Any:
    if key < e.key:
        return Node(e.key, e.value, _insert(e.left, key, value), e.right)
    if key > e.key:
        return Node(e.key, e.value, e.left, _insert(e.right, key, value))
    return Node(key, value, e.left, e.right)


@singledispatch
def _find(e: Any, key: Any) -> Any:
    raise TypeError(e)


@_find.register
def _(e: Leaf, key: Any) -> Any:
    return 0


@_find.register
def _(e: Node, key: Any) -> Any:
    if key < e.key:
        return _find(e.left, key)
    return _find(e.right, key) if key > e.key else e.value


def weigh(numbers: Any) -> Any:
    return _weigh(numbers, 0, 0)


def tally(keys: Any) -> Any:
    first, tree = keys.head, Leaf()
    while type(keys) is Cons:
        tree = _insert(tree, keys.head, _find(tree, keys.head) + 1)
        keys = keys.tail
    return _find(tree, first)
