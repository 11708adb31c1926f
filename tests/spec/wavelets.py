"""The wavelet basis and the order of its coefficients: docs/format/wavelets.md. It follows the definition, slowly."""

import math
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate, pairwise
from operator import mul

Function = list[float]  # A value for each frame.


@dataclass
class Bump:
    values: Function
    first: int
    last: int


@dataclass(eq=False)
class Group:
    level: int
    functions: list[Function]
    start: int  # The frame of the segment at which the functions start.
    neighbours: list["Group"] = field(default_factory=list)  # Before, earlier, above and beside.


def inner(a: Function, b: Function) -> float:
    return sum(map(mul, a, b))


def combine(weights: list[float], bumps: list[Bump]) -> Function:
    return [inner(weights, list(values)) for values in zip(*(bump.values for bump in bumps))]


def coarser_knots(knots: list[int]) -> list[int]:
    intervals = len(knots) - 1
    if intervals % 2 == 0:
        return knots[::2]
    stays = max(range(0, intervals, 2), key=lambda i: (knots[i + 1] - knots[i], i))
    return knots[:stays + 1:2] + knots[stays + 1::2]


def spline(u: list[int], k: int, degree: int, s: int) -> float:
    if not u[k] <= s < u[k + degree + 1]:
        return 0
    if degree == 0:
        return 1
    rising = (s - u[k]) / max(u[k + degree] - u[k], 1)
    falling = (u[k + degree + 1] - s) / max(u[k + degree + 1] - u[k + 1], 1)
    return rising * spline(u, k, degree - 1, s) + falling * spline(u, k + 1, degree - 1, s)


def space(knots: list[int], n: int) -> list[Bump]:
    u = knots[:1] * 3 + knots + knots[-1:] * 3
    m = len(knots) + 2
    ramps = [[1.0] * n]
    for k in range(m):
        sums = list(accumulate([spline(u, k, 3, s) for s in range(n - 2)] + [float(k == m - 1)], initial=0.0))
        ramps.append([value / sums[-1] for value in sums])
    ramps.append([0.0] * n)
    return [
        Bump([a - b for a, b in zip(ramps[k], ramps[k + 1])],
             k if k < 2 else u[k - 1] + 2, n - 1 - (m - k) if m - k < 2 else u[k + 4] - 1)
        for k in range(m + 1)
    ]


def orthonormal(functions: list[Function]) -> list[Function]:
    done: list[Function] = []
    for f in functions:
        for g in done:
            share = inner(f, g)
            f = [a - share * b for a, b in zip(f, g)]
        length = math.sqrt(inner(f, f))
        done.append([a / length for a in f])
    return done


def null_vector(rows: list[list[float]]) -> list[float]:
    """Solves rows × w = 0, where w has one entry more than there are rows, and its last is 1."""
    for i in range(len(rows)):
        rows[i:] = sorted(rows[i:], key=lambda row: -abs(row[i]))
        pivot = [a / rows[i][i] for a in rows[i]]
        rows = [pivot if j == i else [a - row[i] * b for a, b in zip(row, pivot)] for j, row in enumerate(rows)]
    return [-row[-1] for row in rows] + [1]


def wavelets(coarse: list[Bump], fine: list[Bump]) -> list[tuple[int, Function]]:
    dues, functions = [], []
    earliest = 0
    for last in range(len(fine)):
        for first in range(last - 1, earliest - 1, -1):
            met = [bump for bump in coarse if bump.first <= fine[last].last and fine[first].first <= bump.last]
            if len(met) <= last - first:
                run = fine[first:last + 1]
                functions.append(combine(null_vector([[inner(a.values, b.values) for b in run] for a in met]), run))
                dues.append(fine[first].first)
                earliest = first + 1
                break
    return list(zip(dues, orthonormal(functions[::-1])[::-1]))


@cache
def basis(n: int) -> list[list[tuple[int, Function]]]:
    """Gives each level's functions, with the frames at which they are due."""
    knots = list(range(n - 1))
    bumps = [Bump([float(t == k) for t in range(n)], k, k) for k in range(n)]
    levels = []
    while len(bumps) > 8:
        knots = coarser_knots(knots)
        fine, bumps = bumps, space(knots, n)
        levels.append(wavelets(bumps, fine))
    powers = [combine([k**d for k in range(len(bumps))], bumps) for d in range(len(bumps))]
    mean, *rest = ((0, f) for f in orthonormal(powers))
    return [[mean]] + ([rest] if rest else []) + levels[::-1]


def span_groups(start: int, n: int, segment_levels: int, pass_starts: int) -> list[Group]:
    levels = basis(n)
    order: dict[Group, tuple[int, int, int, int]] = {}
    above: list[Group] = []
    current_pass = 0
    for level, functions in enumerate(levels):
        if level > 0:
            current_pass += pass_starts >> len(levels) - 1 - level & 1
        row: list[Group] = []
        for r, first in enumerate(range(0, len(functions), 4)):
            group = Group(level if level < 2 else level + segment_levels - len(levels),
                          [f for _, f in functions[first:first + 4]], start)
            order[group] = current_pass, functions[first][0], level, r
            if level > 0:
                p = min(r // 2, len(above) - 1)
                beside = above[min(p + 1, len(above) - 1) if r % 2 else max(p - 1, 0)]
                before = row[-1] if row else above[p]
                group.neighbours = [before, row[-2] if r > 1 else before, above[p],
                                    above[p] if order[beside] > order[group] else beside]
            row.append(group)
        above = row
    return sorted(order, key=order.__getitem__)


def segment_groups(first_frame: int, n: int, cuts: int, pass_starts: int) -> list[Group]:
    """Gives a segment's coefficient groups in the order in which they are sent."""
    places = [16 * (i + 1) - first_frame for i in range(32) if cuts >> i & 1]
    bounds = [0, *(place for place in places if 0 < place < n), n]
    return [group for start, end in pairwise(bounds)
            for group in span_groups(start, end - start, len(basis(n)), pass_starts)]
