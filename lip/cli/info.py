"""Describe a graph."""

from argparse import ArgumentParser, Namespace

from lip.cli.inputs import add_graph_arguments, load_graphs


def configure(parser: ArgumentParser) -> None:
    add_graph_arguments(parser)


def run(arguments: Namespace) -> int:
    for graph in load_graphs(arguments):
        print(f"{graph.num_vertices} vertices, {graph.num_edges} edges")
    return 0
