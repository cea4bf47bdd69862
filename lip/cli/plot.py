"""Draw a search from its trace, a violated cut, or the times of a benchmark."""

from argparse import ArgumentParser, Namespace

from lip.cli.bench import saved_runs
from lip.cli.inputs import add_graph_arguments, load_graphs
from lip.cli.outputs import require_outputs
from lip.study.pictures import benchmarks, graphs, searches
from lip.study.pictures.canvas import require_picture
from lip.study.snapshots import violated_cut
from lip.study.summary import told_apart
from lip.study.traces import load_search

_FROM_TRACE = {
    "bounds": (searches.draw_bounds, "the bound and the incumbent over time"),
    "root": (searches.draw_root, "the root bound round by round, by separator"),
    "tree": (searches.draw_tree, "the search tree"),
}


def configure(parser: ArgumentParser) -> None:
    kinds = parser.add_subparsers(required=True, metavar="KIND", dest="kind")

    def kind(name: str, what: str) -> ArgumentParser:
        command = kinds.add_parser(name, help=what, description=f"Draw {what}.")
        command.add_argument("-o", "--output", required=True, metavar="FILE", help="a .png, .svg or .pdf file")
        return command

    for name, (_, what) in _FROM_TRACE.items():
        add = kind(name, what).add_argument
        add("input", metavar="TRACE", help="a file from lip solve --trace")
        add("--search", type=int, metavar="N", help="which of the trace's searches, from 1 (default: the longest)")
    cut = kind("cut", "an LP solution of the root, with a row that it violates")
    add_graph_arguments(cut)
    cut.add_argument("--method", default="strong", metavar="M", help="strong or a cut-* method (default: strong)")
    cut.add_argument("--family", metavar="F", help="the row's family, as in --stats (default: subtour, if any)")
    cut.add_argument("--time-limit", type=float, default=60.0, metavar="S", help="seconds for the root (default: 60)")
    times = kind("times", "the median time and the share solved, by group and method")
    times.add_argument("input", metavar="RESULTS", help="a results file of lip bench")


def run(arguments: Namespace) -> int:
    output = arguments.output
    require_outputs({"--output": output}, [arguments.graph if arguments.kind == "cut" else arguments.input])
    require_picture(output)
    if arguments.kind == "cut":
        graph = next(load_graphs(arguments))
        graphs.draw_cut(violated_cut(graph, arguments.method, arguments.family, arguments.time_limit), output)
    elif arguments.kind == "times":
        benchmarks.draw_times(told_apart(saved_runs(arguments.input)), output)
    else:
        _FROM_TRACE[arguments.kind][0](load_search(arguments.input, arguments.search), output)
    return 0
