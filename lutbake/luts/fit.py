"""Chooses node values that minimise the error after interpolation.

This is Gauss-Newton on reweighted least squares. Each pass draws new points, at the same places in
every cell, so that interpolating and summing are small dense products and no sample is stored.
The equations of earlier passes fade but stay, which averages the passes together.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from lutbake.luts.chain import Chain, Planes
from lutbake.luts.frames import Frame, clamp_step
from lutbake.luts.greys import GreyAxis
from lutbake.luts.lattice import (
    Stencil,
    corner_shifts,
    corner_weights,
    inner_product,
    largest_step_to_neighbours,
    linked_corners,
    node_coordinates,
    times,
    weighted_sums,
)
from lutbake.luts.subject import Subject
from lutbake.maths.linear import Matrix, inverse
from lutbake.native.arrays import available_cores

# Twice as many passes gain 2% in the mean error and 10% in the worst, so large cubes take fewer.
_PASSES, _PASSES_OVER_65 = 8, 4
_SOLVER_STEPS = 3
_SAMPLES_AT_ONCE = 24_000
# The weight that a pass keeps in the next.
_MEMORY = 0.7
# Of a node's own curvature. It steadies the directions in which a clamp hides the node.
_DAMPING = 0.01
# Errors count by their square under the first, and by their cube over the second. In between they
# count by their size. So the mean falls, but not at the cost of the worst. Past the third they are
# beyond mending, and count by their size again.
_SMALL_ERROR, _LARGE_ERROR, _HOPELESS_ERROR = 0.1, 1.5, 20.0
# Roberts's sequence, which spreads any run of points evenly over a cube.
_SPREAD = 1.2207440846057596 ** -np.arange(1.0, 4.0)


def _points(index: int) -> NDArray[np.float64]:
    """A place in a cell with its 11 mirror images, which puts two in each tetrahedron."""
    turned = np.array(list(permutations((0.5 + (index + 1) * _SPREAD) % 1)))
    return np.vstack([turned, 1 - turned])


class _Fit:
    def __init__(self, subject: Subject, frame: Frame, size: int, interpolation: str) -> None:
        self.size, self.interpolation = size, interpolation
        self.exact = Chain(frame.inside)
        # The clamp keeps squared slopes within float32.
        self.judged = Chain((*frame.after, *subject.to_measure, clamp_step(-1e6, 1e6)))
        self.to_reachable = Chain(frame.to_reachable) if frame.to_reachable else None
        self.local = subject.measure.local
        self.nodes = node_coordinates(size)
        self.shifts = corner_shifts(size)
        self.values = self.exact(self.nodes, None)
        low, high = float(self.values.min()), float(self.values.max())
        spare = frame.overshoot * (high - low)
        self.bounds = low - spare, high + spare
        # No node may move farther than its neighbours are from it, however poor a slope's guess.
        leash = largest_step_to_neighbours(self.values, size)
        self.lows = np.maximum(self.values - leash, self.bounds[0])
        self.highs = np.minimum(self.values + leash, self.bounds[1])
        self.greys = GreyAxis(frame, self.values, size, interpolation)
        self.greys.impose(self.values, *self.bounds)
        self.curvature = Stencil(size, interpolation)
        self.pull = np.zeros_like(self.values)

    def _equations(self, points: NDArray[np.float64], cells: slice) -> tuple[Planes, Planes]:
        """What some cells add to the pull on each corner, and to the curvature between corners."""
        shares = corner_weights(points, self.interpolation)
        corners = [
            self.values[:, cells.start + shift : cells.stop + shift] for shift in self.shifts
        ]
        found = weighted_sums(shares, np.stack(corners, axis=1))
        origins = self.nodes[:, cells]
        places = origins[:, None] + (points.T[..., None] / (self.size - 1)).astype(np.float32)
        wanted = self.exact(places)

        goal = self.judged(wanted)
        as_error = self.local(goal)
        missed = as_error(goal - self.judged(found))
        # Slopes are taken halfway, since at a display's black one end has none.
        between = (found + wanted) / 2
        start, nudge = self.judged(between), 2e-3 * np.maximum(np.abs(between).max(axis=0), 0.05)
        slopes = np.empty((3, *found.shape), np.float32)
        for channel in range(3):
            between[channel] += nudge
            slopes[channel] = as_error(self.judged(between) - start) / nudge
            between[channel] -= nudge

        error = np.sqrt((missed * missed).sum(axis=0))
        urgency = error / _LARGE_ERROR**2 / (1 + (error / _HOPELESS_ERROR) ** 2)
        weight = 1 / (error + _SMALL_ERROR) + urgency
        if self.to_reachable:
            is_reachable = np.abs(self.to_reachable(places) - places).max(axis=0) < 1e-4
            weight[~is_reachable] *= 0.01
        # A node on a far face of the cube starts no cell.
        weighted = slopes * (weight * (origins.max(axis=0) < 1))
        pairs = np.array(
            [shares[:, a] * shares[:, b] for a, b in linked_corners(self.interpolation)]
        )
        pull = weighted_sums(shares.T, np.einsum("ickn,ckn->ikn", weighted, missed))
        return pull, weighted_sums(pairs, np.einsum("ickn,jckn->ijkn", weighted, slopes))

    def gather(self, points: NDArray[np.float64], pool: ThreadPoolExecutor) -> None:
        self.curvature.scale(_MEMORY)
        self.pull *= _MEMORY
        count, stride = self.size**3 - self.shifts[7], _SAMPLES_AT_ONCE // len(points)
        pieces = [slice(start, min(start + stride, count)) for start in range(0, count, stride)]
        # Added in order, so that the result does not depend on the number of threads.
        results = pool.map(partial(self._equations, points), pieces)
        for cells, (pull, curvature) in zip(pieces, results, strict=True):
            self.curvature.add(cells.start, curvature)
            for corner, shift in enumerate(self.shifts):
                self.pull[:, cells.start + shift : cells.stop + shift] += pull[:, corner]

    def move(self) -> None:
        """Solve for a step by conjugate gradients, with each node's own block as preconditioner."""
        low, high = self.lows, self.highs
        is_free = ~(
            ((self.values <= low) & (self.pull < 0)) | ((self.values >= high) & (self.pull > 0))
        )
        own = self.curvature.bands[0]
        strength = np.trace(own) + 1e-20
        damping = _DAMPING * strength
        blocks = (
            own / strength * (is_free[:, None] & is_free)
            + np.float32(_DAMPING) * np.eye(3, dtype=np.float32)[..., None]
        )
        undo = np.array(inverse(Matrix.of(blocks))) / strength

        def guess(residual: Planes) -> Planes:
            return self.greys.allowed(times(undo, self.greys.allowed(residual * is_free)) * is_free)

        step, residual = np.zeros_like(self.values), self.pull.copy()
        direction = guess(residual)
        progress = inner_product(residual, direction)
        for _ in range(_SOLVER_STEPS):
            response = self.curvature @ direction + damping * direction
            if not (stiffness := inner_product(direction, response)) > 0 or not progress > 0:
                break
            step += progress / stiffness * direction
            residual -= progress / stiffness * response
            guessed, earlier = guess(residual), progress
            progress = inner_product(residual, guessed)
            direction = guessed + progress / earlier * direction
        moved = np.clip(self.values + step, low, high)
        self.greys.impose(moved, *self.bounds)
        self.pull -= self.curvature @ (moved - self.values)
        self.values = moved


def fitted_values(
    subject: Subject,
    frame: Frame,
    size: int,
    interpolation: str,
    progress: Callable[[float], None],
) -> Planes:
    fit = _Fit(subject, frame, size, interpolation)
    passes = _PASSES if size <= 65 else _PASSES_OVER_65
    # More threads would only pile up results faster than one can add them.
    with ThreadPoolExecutor(min(available_cores(), 8)) as pool:
        for index in range(passes):
            fit.gather(_points(index), pool)
            fit.move()
            progress((index + 1) / passes)
    return fit.values
