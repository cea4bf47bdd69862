"""The GRAPH argument that the subcommands share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from lip.formats import read_graphs
from lip.graph import Graph
from lip.graph.generators import generate, is_generator


def add_graph_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("graph", metavar="GRAPH", help="a file, - for standard input, or a generator such as grid:8x8")
    parser.add_argument("--format", help="the file's format (default: detected)")


def load_graphs(arguments: Namespace) -> Iterator[Graph]:
    if is_generator(arguments.graph):
        return iter([generate(arguments.graph)])
    return read_graphs(arguments.graph, arguments.format)
