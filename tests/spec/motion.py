"""Segment groups and predictors: docs/format/motion.md."""

from collections.abc import Iterator
from dataclasses import dataclass

from codes import Bits, require
from graphs import Node, Terms
from reals import IDENTITY, ZERO, Matrix, Vector, columns, cross, dot, unit, world

CLASS, ROTATION, PRECISION, TAPS, FIRST_TAP, NEXT_TAP, WEIGHT, PREDICTOR_GAP, CLASS_RUN = 0, 1, 2, 3, 6, 9, 10, 84, 85


class SegmentGroup:
    def __init__(self, data: bytes, segments: int, has_planes: bool) -> None:
        r = Bits(data)
        self.has_planes = has_planes
        self.sizes = [r.bits(32) for _ in range(segments)]
        self.lean = unit(Vector(*((r.bits(8) ^ 128) - 128 for _ in range(3))))
        r.read_codebook(102 if has_planes else 84)
        self.codebook = r.codebook
        self.early_classes = self._read_classes(r, 24, 32) if has_planes else self._read_classes(r, 0, 24)
        self.late_classes = self._read_classes(r, 0, 24)
        r.finish()

    def _read_classes(self, r: Bits, low: int, end: int) -> list[int]:
        def run() -> int:
            return r.number(CLASS_RUN) if self.has_planes else 0

        classes = [low] * 616
        n, left = r.bits(4), run()
        for c in range(56 * n):
            classes[c] = low if c == 0 else classes[c - 14] if c % 14 == 0 else classes[c - 1]
            if left > 0:
                left -= 1
            else:
                classes[c] += r.signed(CLASS)
                require(low <= classes[c] < end, "classes in their range")
                left = run()
        return classes


@dataclass
class Predictor:
    terms: Terms
    axes: Matrix


def entrants(r: Bits, table: int, waiting: list[int]) -> Iterator[int]:
    i = r.number(table)
    while i != len(waiting):
        yield waiting.pop(i)
        i += r.number(table)


def read_predictors(data: bytes, group: SegmentGroup, nodes: list[Node], tier: list[int]) -> dict[int, Predictor]:
    """`tier` lists the nodes that have the tier's tracks."""
    r = Bits(data, group.codebook)
    waiting = list(tier)
    predictors = {}
    for _ in range(r.bits(3) if group.has_planes else 0):
        for n in entrants(r, PREDICTOR_GAP, waiting):
            predictors[n] = read_predictor(r, nodes[n], group.lean)
    for n in waiting:
        predictors[n] = read_predictor(r, nodes[n], group.lean)
    r.finish()
    return predictors


def read_predictor(r: Bits, node: Node, lean: Vector) -> Predictor:
    taps, turns = divmod(r.symbol(TAPS + node.role), 2)
    require(taps <= 16, "at most 16 taps")
    h = Vector(r.signed(ROTATION), r.signed(ROTATION), r.signed(ROTATION)) / 16 if turns else ZERO
    terms = node.base()
    if taps:
        precision = r.symbol(PRECISION)
        table = WEIGHT + (0 if precision <= 2 else 1 if precision <= 4 else 2)
        tap = 0
        for i in range(taps):
            tap = tap + 1 + r.symbol(NEXT_TAP) if i else r.symbol(FIRST_TAP + node.role)
            node.add_tap(terms, tap, r.signed(table) / 2**precision)

    def axis(j: int) -> Vector:
        v = IDENTITY[j]
        return world(node.frame(lean), v + cross(h, v + cross(h, v)) * (2 / (1 + dot(h, h)))).singles()

    return Predictor(terms, columns(axis))
