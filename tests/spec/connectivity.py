"""A mesh's faces in the order of the traversal: "Connectivity" in docs/format/geometry.md."""

from collections import defaultdict, deque
from dataclasses import dataclass, field

from arithmetic import Decoder
from codes import require

NONE = -1


@dataclass
class Piece:
    corners: range
    vertices: range
    corner_lag: int = 0
    vertex_lag: int = 0
    twin: int = NONE  # The first of the pieces that it repeats.

    @property
    def has_twin(self) -> bool:
        return self.twin != NONE


@dataclass
class Traversal:
    faces: list[range] = field(default_factory=list)  # Their corners.
    pieces: list[Piece] = field(default_factory=list)
    # For each corner:
    vertex: list[int] = field(default_factory=list)
    face: list[int] = field(default_factory=list)
    joined: list[int] = field(default_factory=list)

    def append(self, vertices: list[int]) -> range:
        corners = range(len(self.vertex), len(self.vertex) + len(vertices))
        self.vertex += vertices
        self.face += [len(self.faces)] * len(vertices)
        self.joined += [NONE] * len(vertices)
        self.faces.append(corners)
        return corners

    def _around(self, c: int, steps: int) -> int:
        if c == NONE:
            return NONE
        corners = self.faces[self.face[c]]
        return corners[(c - corners.start + steps) % len(corners)]

    def next(self, c: int) -> int:
        return self._around(c, 1)

    def previous(self, c: int) -> int:
        return self._around(c, -1)

    def across(self, c: int) -> int:
        return NONE if c == NONE else self.joined[c]


class FaceReader:
    def __init__(self, d: Decoder) -> None:
        self.d = d
        self.t = Traversal()
        self.first_faces: list[int] = []  # Of each piece.
        self.vertices = 0
        self.size, self.back, self.named = 3, 0, 0
        self.recent: list[int] = []
        self.counted: dict[int, int] = defaultdict(int)
        self.border: set[int] = set()
        # The open edges at each vertex, the latest last.
        self.leaving: dict[int, list[int]] = defaultdict(list)
        self.entering: dict[int, list[int]] = defaultdict(list)
        self.queue: deque[int] = deque()

    def read(self, vertex_count: int) -> Traversal:
        d, t = self.d, self.t
        repeats = 0
        while not d.bit("LAST"):
            corner, vertex = len(t.vertex), self.vertices
            self.first_faces.append(len(t.faces))
            repeats = d.bit("REPEATS", repeats) if t.pieces else 0
            twin = self._copy_twin() if repeats else self._traverse()
            t.pieces.append(Piece(range(corner, len(t.vertex)), range(vertex, self.vertices), *twin))
        require(self.vertices <= vertex_count, "no more vertices than the header's")
        t.pieces.append(Piece(range(len(t.vertex), len(t.vertex)), range(self.vertices, vertex_count)))
        return t

    def _copy_twin(self) -> tuple[int, int, int]:
        d, t = self.d, self.t
        rank = d.number("RANK")
        require(rank <= len(self.recent), "a rank among the recent twins")
        twin = self.recent.pop(rank - 1) if rank else len(t.pieces) - 1 - d.number("DISTANCE")
        self.recent = [twin] + self.recent[:31]
        end = twin + d.number("COUNT") + 1
        require(0 <= twin and end <= len(t.pieces), "a twin of earlier pieces")
        corner_lag = len(t.vertex) - t.pieces[twin].corners.start
        vertex_lag = self.vertices - t.pieces[twin].vertices.start
        for face in t.faces[self.first_faces[twin]:self.first_faces[end]]:
            for c in t.append([t.vertex[c] + vertex_lag for c in face]):
                if t.joined[c - corner_lag] != NONE:
                    t.joined[c] = t.joined[c - corner_lag] + corner_lag
        self.vertices = t.pieces[end - 1].vertices.stop + vertex_lag
        return corner_lag, vertex_lag, twin

    def _traverse(self) -> tuple[int, int, int]:
        while True:
            self._read_face(NONE)
            while (gate := self._next_gate()) != NONE:
                start, end = self.t.vertex[gate], self._end(gate)
                if self.d.bit("HAS_FACE", self._standing(start), self._standing(end)):
                    self._read_face(gate)
                else:
                    self.border |= {start, end}
            if not self.d.bit("GOES_ON"):
                return 0, 0, NONE

    def _end(self, edge: int) -> int:
        return self.t.vertex[self.t.next(edge)]

    def _standing(self, vertex: int) -> int:
        return min(self.counted[vertex], 8) - 1 + (8 if vertex in self.border else 0)

    def _read_face(self, gate: int) -> None:
        if self.d.bit("CHANGES"):
            self.size = self.d.number("SIZE")
        v = [] if gate == NONE else [self._end(gate), self.t.vertex[gate]]
        while len(v) < self.size:
            v.append(self._read_corner(v, gate))
            require(0 <= v[-1] <= self.vertices, "a known vertex, or the next new one")
            self.vertices = max(self.vertices, v[-1] + 1)
        self._add(v, gate)
        if self.size >= 3:
            self.back = self.d.bit("BACK", self.back)
            if self.back:
                self.t.append(v[:1] + v[:0:-1])

    def _read_corner(self, v: list[int], gate: int) -> int:
        d = self.d
        if gate == NONE:
            if d.bit("SEED", 3 if len(self.t.faces) == self.first_faces[-1] else min(len(v), 2)):
                return self.vertices
        else:
            left = self.size - len(v)
            p = 0 if self.size == 3 else 1 if left > 1 else 2 if v[-1] == self.vertices - 1 else 3
            model = "CORNER", p, self._standing(v[1]), self._standing(v[0])
            if d.bit(model, 0):
                return self.vertices
            ahead = self.t.vertex[self.entering[v[-1]][-1]] if self.entering[v[-1]] else NONE
            if ahead != NONE and d.bit(model, 1):
                return ahead
            behind = v[0] if left <= 4 else NONE
            for _ in range(left):
                behind = self._end(self.leaving[behind][-1]) if self.leaving[behind] else NONE
            if behind not in (NONE, ahead) and d.bit("BEHIND", p):
                return behind
        if not v:
            self.named += d.signed("NAMED", 0)
            return self.named
        return v[-1] + d.signed("NAMED", 2 if gate == NONE else 1)

    def _add(self, v: list[int], gate: int) -> None:
        corners = self.t.append(v)
        if len(v) < 3:
            return
        for c in corners:
            start, end = self.t.vertex[c], self._end(c)
            self.counted[start] += 1
            other = gate if c == corners.start else NONE
            if other == NONE:
                other = next((edge for edge in self.leaving[end][:-17:-1] if self._end(edge) == start), NONE)
                if other != NONE:
                    self._close(other)
            if other != NONE:
                self.t.joined[c], self.t.joined[other] = other, c
            else:
                self.leaving[start].append(c)
                self.entering[end].append(c)
                if start not in self.queue:
                    self.queue.append(start)

    def _close(self, edge: int) -> None:
        self.leaving[self.t.vertex[edge]].remove(edge)
        self.entering[self._end(edge)].remove(edge)

    def _next_gate(self) -> int:
        while self.queue and not self.leaving[self.queue[0]]:
            self.queue.popleft()
        if not self.queue:
            return NONE
        gate = self.leaving[self.queue[0]][-1]
        self._close(gate)
        return gate
