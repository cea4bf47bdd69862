"""The graph type, and the graph algorithms that know nothing of optimisation."""

from lip.graph.core import Graph, IntArray

__all__ = ["Graph", "IntArray"]
