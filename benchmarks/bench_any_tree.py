"""Adaptive traversals of other libraries' trees, against the walkers that users would have.

openapi-pydantic: a generated description of an API, with 400 paths and 300 schemas that nest three
deep, is searched for every `Reference`. Most of its fields are maps, options and unions. The peer
is the naive recursive walker over models, lists and dictionaries. Most fields are `None`, so a
second peer saves the call for those. "follow" searches the fields typed `Any` too, as the peers do.

pycparser and sqlglot have no annotations, so `children=` gives the children and nothing is pruned.
A generated C file is searched for calls, and generated queries for columns. The peers are
pycparser's `NodeVisitor`, and sqlglot's `find_all` in the faster of its two orders. A target of 0.8
of their speed is a ratio of 1.25.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from benchmarks.harness import Figure, best_times
from peripaton.adaptive import ClassGraph, compile_traversal

ROUNDS = 15


def compared(rivals: Mapping[str, Callable[[], list[Any]]]) -> dict[str, float]:
    """The rivals' times, after a check that they all find the same objects."""
    expected, *others = [sorted(map(id, search())) for search in rivals.values()]
    assert expected and all(found == expected for found in others)
    return best_times(rivals, ROUNDS)


def api_description(choose: random.Random) -> dict[str, Any]:
    def schema(depth: int) -> dict[str, Any]:
        kind = choose.choice("rssoaaou" if depth else "rss")
        if kind == "r":
            return {"$ref": f"#/components/schemas/S{choose.randrange(300)}"}
        if kind == "s":
            return {"type": "string", "description": "A name", "enum": ["a", "b"], "maxLength": 9}
        if kind == "a":
            return {"type": "array", "items": schema(depth - 1)}
        if kind == "u":
            return {"oneOf": [schema(depth - 1) for _ in range(3)]}
        properties = {f"p{n}": schema(depth - 1) for n in range(choose.randint(2, 7))}
        return {"properties": properties, "required": ["p0"], "additionalProperties": False}

    def operation() -> dict[str, Any]:
        def content() -> dict[str, Any]:
            return {"application/json": {"schema": schema(2), "example": {"id": [1, 2]}}}

        return {
            "summary": "Does something",
            "tags": ["things"],
            "parameters": [{"name": name, "in": "query", "schema": schema(0)} for name in "ab"],
            "requestBody": {"content": content()},
            "responses": {
                "200": {"description": "Done", "content": content()},
                "404": {"$ref": "#/components/responses/Missing"},
            },
        }

    return {
        "info": {"title": "Things", "version": "1"},
        "paths": {f"/things/{n}": {"get": operation(), "post": operation()} for n in range(400)},
        "components": {"schemas": {f"S{n}": schema(3) for n in range(300)}},
    }


def openapi() -> Iterator[Figure]:
    from openapi_pydantic import OpenAPI, Reference
    from pydantic import BaseModel

    def walk(value: Any, found: list[Any]) -> list[Any]:
        if isinstance(value, BaseModel):
            if isinstance(value, Reference):
                found.append(value)
            for part in vars(value).values():
                walk(part, found)
        elif isinstance(value, dict):
            for part in value.values():
                walk(part, found)
        elif isinstance(value, list):
            for part in value:
                walk(part, found)
        return found

    def walk_past_none(value: Any, found: list[Any]) -> list[Any]:
        if isinstance(value, BaseModel):
            if isinstance(value, Reference):
                found.append(value)
            for part in vars(value).values():
                if part is not None:
                    walk_past_none(part, found)
        elif isinstance(value, dict):
            for part in value.values():
                walk_past_none(part, found)
        elif isinstance(value, list):
            for part in value:
                walk_past_none(part, found)
        return found

    document = OpenAPI.model_validate(api_description(random.Random(1)))
    graph = ClassGraph.of(OpenAPI)
    skipping = compile_traversal("Reference", graph, opaque="skip")
    following = compile_traversal("Reference", graph, opaque="follow")
    times = compared(
        {
            "naive": lambda: walk(document, []),
            "tuned": lambda: walk_past_none(document, []),
            "skip": lambda: skipping.select(document),
            "follow": lambda: following.select(document),
        }
    )
    workload, naive = "openapi-pydantic, `Reference`", "a naive walker"
    yield Figure(workload, naive, times["skip"], times["naive"], 0.5)
    yield Figure(workload, "a walker that skips `None`", times["skip"], times["tuned"])
    yield Figure(f"{workload}, follow", naive, times["follow"], times["naive"])


def c_program(choose: random.Random) -> str:
    def expression(depth: int) -> str:
        if not depth:
            return choose.choice(["a", "b[i]", "p->next", "1"])
        left, right = expression(depth - 1), expression(choose.randrange(depth))
        return choose.choice([f"({left} + {right})", f"f({left}, {right})", f"!{left}"])

    def function(number: int) -> str:
        body = f"if ({expression(2)}) a = {expression(3)}; else return {expression(2)};"
        return f"int f{number}(int a, char *b) {{ for (int i = 0; i < a; i++) {{ {body} }} }}"

    return "\n".join(map(function, range(400)))


def pycparser() -> Iterator[Figure]:
    from pycparser import CParser, c_ast

    class Calls(c_ast.NodeVisitor):
        def __init__(self) -> None:
            self.found: list[Any] = []

        def visit_FuncCall(self, node: Any) -> None:
            self.found.append(node)
            self.generic_visit(node)

    def visit() -> list[Any]:
        (visitor := Calls()).visit(unit)
        return visitor.found

    unit = CParser().parse(c_program(random.Random(1)))
    calls = compile_traversal("FuncCall", ClassGraph.of(c_ast.Node, children={c_ast.Node: iter}))
    times = compared({"theirs": visit, "ours": lambda: calls.select(unit)})
    yield Figure("pycparser, `FuncCall`", "its NodeVisitor", times["ours"], times["theirs"], 1.25)


def sql_query(choose: random.Random, depth: int) -> str:
    columns = ", ".join(
        choose.choice(["t.a", "sum(b * 2) as s", "case when c > 1 then d else 'x' end"])
        for _ in range(choose.randint(1, 6))
    )
    test = f"e in ({sql_query(choose, depth - 1)})" if depth else "f between 1 and 9"
    return f"select {columns} from t join u on t.id = u.id where g = 1 and {test} group by a"


def sqlglot() -> Iterator[Figure]:
    from sqlglot import exp, parse_one

    choose, top = random.Random(1), exp.Expression
    queries = [parse_one(sql_query(choose, choose.randrange(3))) for _ in range(300)]
    columns = compile_traversal("Column", ClassGraph.of(top, children={top: top.iter_expressions}))

    def everywhere(search: Callable[[Any], Any]) -> Callable[[], list[Any]]:
        return lambda: [found for query in queries for found in search(query)]

    times = compared(
        {
            "breadth": everywhere(lambda query: query.find_all(exp.Column)),
            "depth": everywhere(lambda query: query.find_all(exp.Column, bfs=False)),
            "ours": everywhere(columns.select),
        }
    )
    theirs = min(times["breadth"], times["depth"])
    yield Figure("sqlglot, `Column`", "its find_all", times["ours"], theirs, 1.25)


def figures() -> Iterator[Figure]:
    yield from openapi()
    yield from pycparser()
    yield from sqlglot()
