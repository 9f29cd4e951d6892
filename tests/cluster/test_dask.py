"""Traversals on a Dask cluster of local processes, which talk over the loopback interface."""

import ast
import inspect
import json.decoder
import json.encoder
from dataclasses import dataclass
from xml.etree.ElementTree import Element, fromstring

import pytest
from distributed import Client, LocalCluster

from peripaton.adaptive import ClassGraph, TraversalError, compile_traversal


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            worker_dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path_factory.mktemp("dask")),
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_syntax_trees(client):
    calls = compile_traversal("FunctionDef . Call", ClassGraph.of(ast.AST))
    texts = [inspect.getsource(module) for module in (json, json.decoder, json.encoder)]

    def search(text):
        return [ast.unparse(call) for call in calls.select(ast.parse(text))]

    assert client.gather(client.map(search, texts)) == list(map(search, texts))
    assert all(map(search, texts))


def test_classes_that_are_local_to_a_function(client):
    @dataclass
    class Leaf:
        size: int

    @dataclass
    class Fork:
        parts: "list[Fork | Leaf]"

    leaves = compile_traversal("Leaf", ClassGraph.of(Fork, Leaf))
    trees = [Fork([Leaf(n), Fork([Leaf(-n)])]) for n in range(1, 5)]
    found = client.gather(client.map(leaves.select, trees))
    assert [[leaf.size for leaf in each] for each in found] == [[n, -n] for n in range(1, 5)]


def test_a_children_function(client):
    graph = ClassGraph.of(Element, children={Element: lambda element: element.findall("b")})
    found = client.submit(compile_traversal("*", graph).select, fromstring("<a><b/><c/></a>"))
    assert [element.tag for element in found.result()] == ["a", "b"]


def test_an_error_comes_back(client):
    with pytest.raises(TraversalError, match="the root is"):
        client.submit(compile_traversal("Call", ClassGraph.of(ast.AST)).select, "f()").result()
