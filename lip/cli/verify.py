"""Check that a path is induced."""

from argparse import ArgumentParser, Namespace

from lip.cli.inputs import add_graph_arguments, load_graphs
from lip.graph.induced import defect


def configure(parser: ArgumentParser) -> None:
    add_graph_arguments(parser)
    parser.add_argument("path", nargs="+")


def run(arguments: Namespace) -> int:
    graph = next(load_graphs(arguments))
    fault = defect(graph, [graph.vertex(label) for label in arguments.path])
    print(fault or "valid")
    return 1 if fault else 0
