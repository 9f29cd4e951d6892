"""The workloads as one function each, with a `match` statement."""

from typing import Any

from benchmarks.workloads.data import Add, Cons, Leaf, Lit, Mul, Neg, Nil, Node, Sub


def evaluate(e: Any) -> Any:
    match e:
        case Lit():
            return e.value
        case Neg():
            return -evaluate(e.operand)
        case Add():
            return evaluate(e.left) + evaluate(e.right)
        case Sub():
            return evaluate(e.left) - evaluate(e.right)
        case Mul():
            return evaluate(e.left) * evaluate(e.right)
    raise TypeError(e)


def rewrite(e: Any) -> Any:
    match e:
        case Lit():
            return e
        case Neg():
            return Neg(rewrite(e.operand))
        case Add():
            return Add(rewrite(e.left), rewrite(e.right))
        case Sub():
            return Add(rewrite(e.left), Neg(rewrite(e.right)))
        case Mul():
            return Mul(rewrite(e.left), rewrite(e.right))
    raise TypeError(e)


def _weigh(e: Any, total: Any, position: Any) -> Any:
    match e:
        case Nil():
            return total
        case Cons():
            return _weigh(e.tail, total + position * e.head, position + 1)
    raise TypeError(e)


def _insert(e: Any, key: Any, value: Any) -> Any:
    match e:
        case Leaf():
            return Node(key, value, e, e)
        case Node():
            if key < e.key:
                return Node(e.key, e.value, _insert(e.left, key, value), e.right)
            if key > e.key:
                return Node(e.key, e.value, e.left, _insert(e.right, key, value))
            return Node(key, value, e.left, e.right)
    raise TypeError(e)


def _find(e: Any, key: Any) -> Any:
    match e:
        case Leaf():
            return 0
        case Node():
            if key < e.key:
                return _find(e.left, key)
            return _find(e.right, key) if key > e.key else e.value
    raise TypeError(e)


def weigh(numbers: Any) -> Any:
    return _weigh(numbers, 0, 0)


def tally(keys: Any) -> Any:
    first, tree = keys.head, Leaf()
    while type(keys) is Cons:
        tree = _insert(tree, keys.head, _find(tree, keys.head) + 1)
        keys = keys.tail
    return _find(tree, first)
