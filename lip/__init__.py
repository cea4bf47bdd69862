"""Longest induced paths and cycles, with a proof of optimality."""

from lip.errors import InputError, InputWarning
from lip.graph import Graph

__all__ = ["Graph", "InputError", "InputWarning"]
