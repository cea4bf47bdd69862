"""Vertices that look alike: orbits under automorphisms, guessed by colour refinement and then verified exactly."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Colours = NDArray[np.uint64]

_MIXER = np.uint64(0x9E3779B97F4A7C15)
"""2^64 over the golden ratio, a multiplier that spreads bits well."""


class Symmetry:
    """The automorphisms of a small graph, given as a 0/1 matrix, that keep each vertex's colour.

    Colours are hashes. A collision, a wrong guess or a spent budget can only split an orbit: two vertices are joined
    by nothing but a permutation that has been checked against the matrix.
    """

    def __init__(self, matrix: NDArray[np.uint8], colours: Sequence[int]) -> None:
        self.rounds = 0
        """Rounds of refinement so far, each a product with the matrix."""
        self._matrix = matrix.astype(np.uint64)
        self._given = np.array(colours, dtype=np.uint64)
        self.colours = self._refined(self._given)
        """Vertices of one orbit have one colour."""

    def orbits(self, vertices: Sequence[int], max_rounds: int) -> list[list[int]]:
        """Group `vertices` by orbit, keeping their order."""
        orbit = np.arange(len(self.colours))
        first_of_colour: dict[int, int] = {}
        for v in vertices:
            u = first_of_colour.setdefault(int(self.colours[v]), v)
            if orbit[u] != orbit[v] and self.rounds < max_rounds and (image := self._mapping(u, v)) is not None:
                for w in np.flatnonzero(orbit != orbit[image]):
                    orbit[orbit == orbit[w]] = orbit[image[w]]
        groups: dict[int, list[int]] = {}
        for v in vertices:
            groups.setdefault(int(orbit[v]), []).append(v)
        return list(groups.values())

    def _mapping(self, u: int, v: int) -> NDArray[np.intp] | None:
        """An automorphism that takes u to v, if pairing off look-alikes finds one without a second try."""
        left = right = self.colours
        for _ in range(len(left)):
            left, right = self._singled_out(left, u), self._singled_out(right, v)
            sources, targets = np.argsort(left, kind="stable"), np.argsort(right, kind="stable")
            if not np.array_equal(left[sources], right[targets]):
                return None
            image = targets[np.argsort(sources)]
            if (
                np.array_equal(self._given[image], self._given)
                and (self._matrix[image][:, image] == self._matrix).all()
            ):
                return image
            tied = np.flatnonzero(np.diff(left[sources]) == 0)
            if not tied.size:
                return None
            u, v = int(sources[tied[0]]), int(targets[tied[0]])
        return None

    def _singled_out(self, colours: Colours, v: int) -> Colours:
        return self._refined(colours + (np.arange(len(colours)) == v))

    def _refined(self, colours: Colours) -> Colours:
        """Mix the neighbours' colours into each vertex's until no more vertices are told apart."""
        distinct = 0
        while distinct < (distinct := len(set(colours.tolist()))):
            self.rounds += 1
            colours = _hashed(colours + self._matrix @ _hashed(colours))
        return colours


def _hashed(colours: Colours) -> Colours:
    mixed = (colours + _MIXER) * _MIXER
    mixed ^= mixed >> np.uint64(29)
    return np.asarray(mixed * _MIXER)
