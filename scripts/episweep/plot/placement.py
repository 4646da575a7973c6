"""Places the nodes of a small directed graph on a grid, so that its edges are easy to follow."""

from __future__ import annotations

import math

import numpy as np

from ..field import Array

Edges = list[tuple[int, int]]
TRIALS_PER_NODE = 1000
MOST_TRIALS = 10_000


def place(count: int, edges: Edges) -> Array:
    """A column and a row for each node. The search is seeded, so a graph always looks the same."""
    rank = ranks(count, edges)
    # Edges that close a cycle are left out: they are drawn as arcs around the rest.
    forward = sorted({(a, b) for a, b in edges if rank[a] < rank[b]})
    cells = np.zeros((count, 2), int)
    for a, b in sorted(forward, key=lambda edge: rank[edge[0]]):
        cells[b, 0] = max(cells[b, 0], cells[a, 0] + 1)
    for column in set(cells[:, 0]):
        members = cells[:, 0] == column
        cells[members, 1] = members.sum() // 2 - np.arange(members.sum())
    if not forward or not cells[:, 1].any():
        return cells
    return anneal(cells, np.array(forward), np.array([(b, a) in edges for a, b in forward]))


def ranks(count: int, edges: Edges) -> dict[int, int]:
    """An order in which every edge leads onward, but for those that close a cycle."""
    finished: list[int] = []
    visited: set[int] = set()

    def visit(node: int) -> None:
        if node not in visited:
            visited.add(node)
            for target in [b for a, b in reversed(edges) if a == node]:
                visit(target)
            finished.append(node)

    for node in range(count):
        visit(node)
    return {node: rank for rank, node in enumerate(reversed(finished))}


def clutter(cells: Array, edges: Array, is_mutual: Array) -> float:
    """Long, leftward and crossing edges, and those that run through a node, all count."""
    start, step = cells[edges[:, 0]], cells[edges[:, 1]] - cells[edges[:, 0]]
    offsets = cells[None] - start[:, None]  # by edge and node
    side = step[:, :1] * offsets[..., 1] - step[:, 1:] * offsets[..., 0]
    along = (offsets * step[:, None]).sum(axis=2)
    squares = (step**2).sum(axis=1)
    pierced = (side == 0) & (along > 0) & (along < squares[:, None])
    straddles = side[:, edges[:, 0]] * side[:, edges[:, 1]] < 0
    not_onward = np.where(is_mutual, step[:, 0] < 0, 1 - np.minimum(step[:, 0], 1))
    return float(np.sqrt(squares).sum() + 6 * pierced.sum() + (straddles & straddles.T).sum()
                 + 1.5 * not_onward.sum() + 0.05 * cells.var(axis=0).sum())


def anneal(cells: Array, edges: Array, is_mutual: Array) -> Array:
    random = np.random.default_rng(0)
    best = cells
    cost = least = clutter(cells, edges, is_mutual)
    for heat in np.geomspace(1.5, 0.05, min(TRIALS_PER_NODE * len(cells), MOST_TRIALS)):
        node, near = random.integers(len(cells), size=2)
        cell = cells[near] + random.integers(-1, 2, size=2)
        trial = cells.copy()
        trial[(cells == cell).all(axis=1)] = cells[node]
        trial[node] = cell
        trial_cost = clutter(trial, edges, is_mutual)
        if trial_cost - cost < -heat * math.log(1 - random.random()):
            cells, cost = trial, trial_cost
        if cost < least:
            best, least = cells, cost
    return best
