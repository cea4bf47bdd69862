"""A branch-and-cut engine in pure Python, on scipy's HiGHS LP solver."""

from minibc.api import solve
from minibc.branching import MostFractional, Pseudocost, Reliability
from minibc.deadline import Deadline
from minibc.domain import Domain
from minibc.errors import CheckpointError, ModelError, SolutionCutOff
from minibc.events import CutEvent, Event, NodeEvent, Outcome, RoundEvent, SolutionEvent
from minibc.model import Model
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
from minibc.result import FamilyStatistics, PluginStatistics, Result, Statistics, Status
from minibc.rows import Cut, Rows
from minibc.solver import Solver, Subproblem
from minibc.storage import CheckpointFile

__all__ = [
    "Branch",
    "BranchingRule",
    "CheckpointError",
    "CheckpointFile",
    "Cut",
    "CutEvent",
    "Deadline",
    "Domain",
    "Event",
    "FamilyStatistics",
    "Heuristic",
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
    "Propagator",
    "Pseudocost",
    "Reliability",
    "Result",
    "RoundEvent",
    "Rows",
    "Separator",
    "SolutionCutOff",
    "SolutionEvent",
    "Solver",
    "Statistics",
    "Status",
    "Subproblem",
    "solve",
]
