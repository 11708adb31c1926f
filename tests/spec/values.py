"""Guesses, and what they miss: "Values" in docs/format/geometry.md."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from arithmetic import MASK, Decoder
from codes import clamp
from connectivity import NONE, Piece, Traversal
from reals import Vector, cross, dot, norm, rounded

Value = tuple[int, ...]  # Always four channels.
NOTHING: Value = (0, 0, 0, 0)


def padded(channels: Iterable[int]) -> Value:
    return (*channels, *NOTHING)[:4]


def parallelogram(x: Value, y: Value, z: Value) -> Value:
    return tuple(a + b - c for a, b, c in zip(x, y, z))


def corrected(guess: Value, miss: Value) -> Value:
    return tuple(clamp(a + b) for a, b in zip(guess, miss))


def hashed(value: Value) -> int:
    h = 0
    for channel in value:
        h = (h + channel) * 0x9E3779B1 & MASK
    return h


@dataclass
class History:
    size: int = 32
    zero: int = 0


class Residuals:
    """The specification's `residual`. The object is part of each model's key, so each has models of its own."""

    def __init__(self, d: Decoder) -> None:
        self.d = d
        self.choice = 9
        self.histories = [[History() for _ in range(4)] for _ in range(15)]

    def read(self, guesses: Iterable[int], channels: int) -> tuple[int, Value]:
        d, offered = self.d, sorted(guesses)
        s = (1 in offered) + 2 * (6 in offered)
        k = self.choice = next((k for k in offered[:-1] if d.bit(self, "CHOICE", s, self.choice, k)), offered[-1])
        usual = found = 0
        misses = []
        for channel, h in enumerate(self.histories[k][:channels]):
            e = h.size if found == 0 else min(h.size * (usual + 2 * found) // (3 * usual), 2**28)
            h.zero = d.bit(self, "ZERO", k, channel, h.zero, found == 0, (e > 96) + (e > 32))
            miss = 0 if h.zero else d.number(self, "SIZES", k < 6, expected=max(e - 16, 0)) + 1
            misses.append(-miss if miss and d.bit(self, "SIZES", k < 6, "sign") else miss)
            size = min(16 * miss, 2**28)
            usual += h.size
            found += size
            if miss:
                h.size = (5 * h.size + min(size, 16 * h.size)) // 6
        return k, padded(misses)


class ValueCoder:
    def __init__(self, d: Decoder) -> None:
        self.residuals = Residuals(d)
        self.last = self.second_last = NOTHING
        self.table: dict[int, tuple[Value, Value]] = {}

    def value(self, guesses: dict[int, Value], channels: int) -> Value:
        slot = hashed(self.last) >> 20
        guesses = guesses | {9: self.last, 10: parallelogram(self.last, self.last, self.second_last)}
        if slot in self.table and self.table[slot][0] == self.last:
            guesses[8] = self.table[slot][1]
        distinct: dict[Value, int] = {}
        for k in sorted(guesses):
            distinct.setdefault(guesses[k], k)
        k, miss = self.residuals.read(distinct.values(), channels)
        value = padded(corrected(guesses[k], miss)[:channels])
        self.table[slot] = self.last, value
        self.second_last, self.last = self.last, value
        return value

    def scalar(self, guesses: dict[int, int]) -> int:
        return self.value({k: padded([guess]) for k, guess in guesses.items()}, 1)[0]


def first_corners(piece: Piece, owner: list[int], made: int) -> Iterator[int]:
    """Gives the corner at which each of a piece's vertices or wedges is made. `made` is the number of the first."""
    if not piece.corners:
        yield from [NONE] * len(piece.vertices)
    for c in piece.corners:
        if owner[c] == made:
            made += 1
            yield c


def neighbours(t: Traversal, owner: list[int], c: int) -> dict[int, list[int]]:
    """For each of guesses 1 to 7 that can be made, gives the numbers of the values x, y and z of x + y - z."""
    if c == NONE:
        return {}
    b, a = t.previous(c), t.next(c)
    f = t.previous(b)
    g, left, right = t.across(f), t.across(b), t.across(c)
    if len(t.faces[t.face[c]]) == 3:
        rows = [(b, a, t.previous(g)), (a, t.next(t.next(left)), b), (b, t.previous(right), a),
                (b, b, t.previous(t.across(t.previous(g)))), (a, a, t.previous(t.across(t.next(g))))]
    else:
        rows = [(b, a, f), (b, t.previous(left), t.next(t.next(left))), (a, t.next(t.next(right)), t.previous(right)),
                (b, b, t.previous(g)), (b, b, f)]
    return {k: [owner[corner] for corner in row] for k, row in enumerate([*rows, (b, b, b), (a, a, a)], 1)
            if all(corner != NONE and owner[corner] < owner[c] for corner in row)}


def face_guesses(t: Traversal, owner: list[int], c: int, value: Callable[[int], Value]) -> dict[int, Value]:
    return {k: parallelogram(*map(value, row)) for k, row in neighbours(t, owner, c).items()}


class Echoes:
    def __init__(self, t: Traversal, mirror: int | None) -> None:
        self.t, self.mirror = t, mirror
        self.table: list[tuple[int, list[Value]]] = [(0, []) for _ in range(2 * len(t.vertex) + 1)]
        self.taken = 0

    def _fold(self, value: Value) -> Value:
        return tuple(abs(n) if channel == self.mirror else n for channel, n in enumerate(value))

    def _entry(self, x: Value, y: Value) -> list[Value]:
        p, q = hashed(self._fold(x)), hashed(self._fold(y))
        check = (p ^ p >> 15) + (q ^ q >> 15) & MASK
        slot = check % len(self.table)
        if self.table[slot][0] != check:
            self.table[slot] = check, []
        return self.table[slot][1]

    def take_in(self, piece: Piece, c: int, at: Callable[[int], Value]) -> None:
        t = self.t
        end = t.faces[t.face[c]].start
        for k in range(max(self.taken, piece.corners.start), end):
            entry = self._entry(at(t.previous(k)), at(t.previous(t.previous(k))))
            if entry[:1] != [self._fold(at(k))]:
                entry[:] = [self._fold(at(k))] + entry[:1]
        self.taken = end

    def guess(self, c: int, at: Callable[[int], Value]) -> dict[int, Value]:
        t = self.t
        b, f = t.previous(c), t.previous(t.previous(c))
        opposite = t.previous(t.across(f))
        excluded = self._fold(at(opposite)) if NONE < opposite < c else None
        for value in self._entry(at(b), at(f)):
            if value != excluded:
                flips = self.mirror is not None and at(b)[self.mirror] + at(f)[self.mirror] < 0
                return {11: tuple(-n if flips and channel == self.mirror else n for channel, n in enumerate(value))}
        return {}


class Values:
    """Reads the values of vertices or wedges, piece by piece. `owner` gives the number of the one at each corner."""

    def __init__(self, d: Decoder, t: Traversal, owner: list[int], channels: int, echoes: Echoes | None = None,
                 places: list[Vector] | None = None) -> None:
        self.t, self.owner, self.channels, self.echoes, self.places = t, owner, channels, echoes, places
        self.coder = ValueCoder(d)
        self.values: list[Value] = []

    def _at(self, c: int) -> Value:
        return self.values[self.owner[c]]

    def _known(self, c: int) -> bool:
        return self.owner[c] < len(self.values)

    def read_piece(self, piece: Piece, corners: Iterable[int], uses_twins: bool) -> None:
        for c in corners:
            guesses = {} if c == NONE else self._guesses(piece, c, uses_twins)
            self.values.append(self.coder.value(guesses, self.channels))

    def _guesses(self, piece: Piece, c: int, uses_twins: bool) -> dict[int, Value]:
        b = self.t.previous(c)
        f = self.t.previous(b)
        guesses = face_guesses(self.t, self.owner, c, self.values.__getitem__)
        if uses_twins and piece.has_twin:
            guesses[0] = self._at(c - piece.corner_lag)
            if self._known(b):
                guesses[0] = parallelogram(self._at(b), guesses[0], self._at(b - piece.corner_lag))
        if self.echoes:
            self.echoes.take_in(piece, c, self._at)
        if self._known(b) and self._known(f):
            if self.echoes:
                guesses |= self.echoes.guess(c, self._at)
            if self.places:
                guesses |= self._shapes(self.places, c, b, f)
        return guesses

    def _shapes(self, places: list[Vector], c: int, b: int, f: int) -> dict[int, Value]:
        t = self.t

        def offset(k: int) -> Vector:
            return places[t.vertex[k]] - places[t.vertex[f]]

        def uv(k: int) -> Vector:
            return Vector(self._at(k)[0], self._at(k)[1], 0)

        def foot(k: int) -> Vector:
            return uv(f) + side * (dot(offset(k), e) / dot(e, e))

        def height(k: int) -> float:
            return norm(cross(offset(k), e)) / dot(e, e)

        e, side = offset(b), uv(b) - uv(f)
        if not dot(e, e) > 1e-30:
            return {}
        rise = Vector(-side.y, side.x, 0) * height(c)
        shapes = {13: foot(c) + rise, 14: foot(c) - rise}
        g = t.across(f)
        o = t.previous(g)
        if NONE < g < c and self.owner[g] == self.owner[b] and self.owner[t.next(g)] == self.owner[f]:
            if self._known(o) and height(o) != 0:
                shapes[12] = foot(c) + (foot(o) - uv(o)) * (height(c) / height(o))
        return {k: padded([rounded(v.x), rounded(v.y)]) for k, v in shapes.items() if math.isfinite(v.x + v.y)}


def read_vertex_values(d: Decoder, t: Traversal, channels: int) -> list[Value]:
    reader, firsts = Values(d, t, t.vertex, channels), ValueCoder(d)
    values = reader.values
    for piece in t.pieces:
        first, lag = piece.vertices.start, piece.vertex_lag
        if piece.has_twin and piece.vertices and d.bit(reader, "FOLLOWS"):
            values.append(firsts.value({0: values[first - lag], 6: values[first - 1]}, channels))
            for v in piece.vertices[1:]:
                values.append(tuple(map(clamp, parallelogram(values[v - lag], values[first], values[first - lag]))))
        else:
            reader.read_piece(piece, first_corners(piece, t.vertex, first), uses_twins=True)
    return values
