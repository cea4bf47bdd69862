"""A branch-and-cut engine in pure Python, on scipy's HiGHS LP solver."""

from minibc.api import default_plugins, solve
from minibc.branching import MostFractional, Pseudocost, Reliability
from minibc.cuts.covers import KnapsackCovers
from minibc.cuts.gomory import GomoryCuts
from minibc.deadline import Deadline
from minibc.domain import Domain
from minibc.errors import CheckpointError, ModelError, SolutionCutOff
from minibc.events import CutEvent, Event, NodeEvent, Outcome, RoundEvent, SolutionEvent
from minibc.heuristics import Diving, Rounding
from minibc.model import Model
from minibc.mps import read_mps
from minibc.options import Options
from minibc.plugins import (
    Branch,
    BranchingRule,
    Heuristic,
    LazyConstraint,
    NodeSelector,
    Observer,
    OpenNode,
    Plugin,
    Propagator,
    Separator,
)
from minibc.point import NodeLp, Point
from minibc.progress import ProgressLog
from minibc.result import FamilyStatistics, PluginStatistics, Result, Statistics, Status
from minibc.rows import Cut, Rows
from minibc.scipy_style import from_milp, milp
from minibc.solver import Solver, Subproblem
from minibc.storage import CheckpointFile
from minibc.trace import Trace, read_trace

__all__ = [
    "Branch",
    "BranchingRule",
    "CheckpointError",
    "CheckpointFile",
    "Cut",
    "CutEvent",
    "Deadline",
    "Diving",
    "Domain",
    "Event",
    "FamilyStatistics",
    "GomoryCuts",
    "Heuristic",
    "KnapsackCovers",
    "LazyConstraint",
    "Model",
    "ModelError",
    "MostFractional",
    "NodeEvent",
    "NodeLp",
    "NodeSelector",
    "Observer",
    "OpenNode",
    "Options",
    "Outcome",
    "Plugin",
    "PluginStatistics",
    "Point",
    "ProgressLog",
    "Propagator",
    "Pseudocost",
    "Reliability",
    "Result",
    "RoundEvent",
    "Rounding",
    "Rows",
    "Separator",
    "SolutionCutOff",
    "SolutionEvent",
    "Solver",
    "Statistics",
    "Status",
    "Subproblem",
    "Trace",
    "default_plugins",
    "from_milp",
    "milp",
    "read_mps",
    "read_trace",
    "solve",
]
