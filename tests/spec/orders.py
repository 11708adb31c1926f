"""From the traversal back to the mesh's own order: "Orders and lines" in docs/format/geometry.md."""

from collections import defaultdict
from typing import TypeVar

from arithmetic import Decoder
from codes import require
from connectivity import NONE, Traversal
from values import ValueCoder, read_vertex_values

T = TypeVar("T")


def reordered(items: list[T], order: list[int]) -> list[T]:
    require(sorted(order) == list(range(len(items))), "orders that are permutations")
    return [items[i] for i in sorted(range(len(items)), key=order.__getitem__)]


class Orders:
    def __init__(self, d: Decoder, t: Traversal) -> None:
        self.t = t
        self.lags = [piece.corner_lag for piece in t.pieces for _ in piece.corners]
        self.rotations: list[int] = []
        self._read_rotations(d)
        face_order = self._read_face_order(d) if d.plain(1) else list(range(len(t.faces)))
        if d.plain(1):
            self.vertex_order = [value[0] for value in read_vertex_values(d, t, 1)]
        else:
            self.vertex_order = list(range(t.pieces[-1].vertices.stop))
        # Each face's corners from the first of the mesh's own polygon: in the traversal's order, and in the mesh's.
        self.fans = [sorted(face, key=self._place) for face in t.faces]
        self.polygons = reordered(self.fans, face_order)

    def _place(self, c: int) -> int:
        f = self.t.face[c]
        return (c - self.t.faces[f].start + self.rotations[f]) % len(self.t.faces[f])

    def _gate(self, f: int) -> int:
        face = self.t.faces[f]
        return self.t.across(face.start) if face and self.t.across(face.start) < face.start else NONE

    def _twin(self, f: int) -> int:
        face = self.t.faces[f]
        return face.start - self.lags[face.start] if face and self.lags[face.start] else NONE

    def _meeting(self, f: int) -> int:
        return 0 if self._gate(f) == NONE else self._place(self._gate(f)) % 4 * 4 + self.rotations[f] % 4

    def _read_rotations(self, d: Decoder) -> None:
        least = 2 if d.plain(1) else 4
        for f, face in enumerate(self.t.faces):
            size, twin, gate = len(face), self._twin(f), self._gate(f)
            if size < least:
                self.rotations.append(0)
                continue
            if twin != NONE:
                e, context = self._place(twin) % size, 0
            elif gate == NONE:
                e, context = 0, 1
            else:
                e = self._place(gate) % size
                context = 2 if size > 3 else 3 + 3 * self._meeting(self.t.face[gate]) + e
            turn = d.number("TURN", context)
            require(turn < size, "a turn below the face's size")
            self.rotations.append((e + turn) % size)

    def _read_face_order(self, d: Decoder) -> list[int]:
        coder = ValueCoder(d)
        strides: dict[int, int] = defaultdict(int)
        order: list[int] = []
        for f in range(len(self.t.faces)):
            twin, gate = self._twin(f), self._gate(f)
            guesses = {}
            if twin != NONE and (t := self.t.face[twin]) > 0:
                guesses[0] = order[f - 1] + order[t] - order[t - 1]
            if gate != NONE:
                g = self.t.face[gate]
                k = 16 * self._meeting(g) + self._meeting(f)
                guesses |= {1: order[g] + strides[k], 6: order[g]}
            order.append(coder.scalar(guesses))
            if gate != NONE:
                strides[k] = order[f] - order[g]
        return order


def read_lines(d: Decoder) -> list[list[int]]:
    coder = ValueCoder(d)
    unused = 0
    lines: list[list[int]] = []
    for _ in range(d.number("SIZES")):
        lines.append([])
        for c in range(d.number("SIZES")):
            lines[-1].append(coder.scalar({min(c, 1): unused}))
            unused = max(unused, lines[-1][-1] + 1)
    return lines
