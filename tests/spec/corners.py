"""Wedges, and their colours and texture coordinates: "Corners" in docs/format/geometry.md."""

from collections import defaultdict

from arithmetic import Decoder
from connectivity import NONE, Traversal
from reals import Vector
from values import Echoes, Value, Values, first_corners


class Wedges:
    def __init__(self, t: Traversal) -> None:
        self.t = t
        self.owner: list[int] = []  # The wedge of each corner.
        self.count = 0
        # For each piece, how many wedges back its twin starts, or None if it does not repeat that one's wedges.
        self.lags: list[int | None] = []
        self.ranges: list[range] = []  # Each piece's wedges.
        self._at_vertex: dict[int, list[int]] = defaultdict(list)
        self._crossings = self._recalled = 0

    def read(self, d: Decoder) -> "Wedges":
        for piece in self.t.pieces:
            first, lag = self.count, None
            if piece.has_twin and d.bit("FOLLOWS"):
                lag = first - self.ranges[piece.twin].start
                self.owner += [self.owner[c - piece.corner_lag] + lag for c in piece.corners]
            else:
                for c in piece.corners:
                    self.owner.append(self._read_wedge(d, c))
            self.count = max([first] + [self.owner[c] + 1 for c in piece.corners])
            self.lags.append(lag)
            self.ranges.append(range(first, self.count))
        return self

    def _read_wedge(self, d: Decoder, c: int) -> int:
        t = self.t
        earlier = self._at_vertex[t.vertex[c]]
        if earlier:
            p, seam = min(c - t.faces[t.face[c]].start, 2), len(earlier) > 1
            tried: list[int] = []
            for n in t.next(t.across(c)), t.across(t.previous(c)):
                if NONE < n < c and self.owner[n] not in tried:
                    same = d.bit("ACROSS", p, seam, bool(tried), self._crossings)
                    self._crossings = (2 * self._crossings + 1 - same) % 4
                    if same:
                        return self.owner[n]
                    tried.append(self.owner[n])
            for age, wedge in enumerate(earlier[:-33:-1]):
                if wedge not in tried and d.bit("RECALL", p, min(age, 2), bool(tried), seam, self._recalled):
                    self._recalled = 1
                    return wedge
            self._recalled = 0
        earlier.append(self.count)
        self.count += 1
        return earlier[-1]


def read_wedge_values(d: Decoder, wedges: Wedges, channels: int, places: list[Vector] | None) -> list[Value]:
    t = wedges.t
    reader = Values(d, t, wedges.owner, channels, Echoes(t, None) if d.plain(1) else None, places)
    for piece, lag, own in zip(t.pieces[:-1], wedges.lags, wedges.ranges):
        if lag is not None and d.bit("REPEATS"):
            reader.values += [reader.values[wedge - lag] for wedge in own]
        else:
            reader.read_piece(piece, first_corners(piece, wedges.owner, own.start), uses_twins=True)
    return reader.values
