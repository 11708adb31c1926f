"""Residuals, in bit planes or after a base layer: docs/format/motion.md."""

from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import product

from codes import Bits, require, width
from motion import SegmentGroup, entrants
from wavelets import Group

TRACK_GAP, SHIFT, BASE_EXTENT, TOP, EXTENT, STEP, BASE_STEP, RUN = 13, 14, 15, 18, 27, 42, 45, 46
SUM, PATTERN, EARLY_RUN, EARLY_GROUP, SHORT_GROUP = 54, 78, 86, 92, 96

ACTIVITIES = [1, 3, 5, 8, 12, 18, 26, 38, 56, 85, 130, 220, 400]
PATTERNS = [[list(p) for p in product(range(6), repeat=4) if sum(p) == n] for n in range(6)]

# The numbers of a signal's open groups.
Signal = dict[Group, list[int]]


@dataclass
class Track:
    role: int
    extents: list[int] = field(default_factory=lambda: [0, 0, 0])  # Until it enters, it reaches no level.
    step: int = 0
    shift: int = 0
    early: bool = False
    done: bool = False
    signals: list[Signal] = field(default_factory=lambda: [{}, {}, {}])

    def number(self, axis: int, group: Group, i: int) -> int:
        return self.signals[axis][group][i] << self.shift if group in self.signals[axis] else 0


def is_sparse(k: int) -> bool:
    return k < 8 or 24 <= k < 30


class Layers:
    """One section of residuals, or one base layer. Its tracks are in the order of the tier."""

    def __init__(self, data: bytes, segment_group: SegmentGroup, groups: list[Group], levels: int,
                 roles: list[int]) -> None:
        self.r = Bits(data, segment_group.codebook)
        self.segment_group = segment_group
        self.groups = groups
        self.levels = levels
        self.tracks = [Track(role) for role in roles]
        self.waiting = list(range(len(roles)))
        self.runs: dict[int, int] = {}
        self.opened: list[tuple[Track, list[int]]] = []

    def read_base_layer(self) -> list[Track]:
        r = self.r
        for i in entrants(r, TRACK_GAP, self.waiting):
            track = self.tracks[i]
            track.extents = [r.symbol(BASE_EXTENT + axis) for axis in range(3)]
            track.step, track.shift, track.early = r.symbol(BASE_STEP), r.symbol(SHIFT), True
        self._read_groups()
        r.finish()
        return self.tracks

    def read_residuals(self, base: list[Track] | None) -> list[Track]:
        r = self.r
        for left in range(r.bits(4) if self.segment_group.has_planes else 0, 0, -1):
            top = 0
            for i in entrants(r, TRACK_GAP, self.waiting):
                track = self.tracks[i]
                top = self._read_track_header(track, top, None)
                track.early, track.shift = True, r.symbol(SHIFT)
                require(track.shift <= left, "a plane for each bit of a shift")
            self._read_groups()
            self._refine()
        top = 0
        for i in self.waiting:
            top = self._read_track_header(self.tracks[i], top, base[i] if base else None)
        self._read_groups()
        r.finish()
        return self.tracks

    def _read_track_header(self, track: Track, last_top: int, base: Track | None) -> int:
        r, levels = self.r, self.levels
        top = r.symbol(TOP + 3 * track.role + (0 if last_top == 0 else 1 if last_top + 2 < levels else 2))
        require(top <= levels, "extents within the levels")
        if base:
            track.step = base.step
        if top == 0:
            return top
        size = 0 if top + 3 < levels else 1 if top + 1 < levels else 2

        def read(k: int) -> int:
            s = r.symbol(EXTENT + 3 * k + size)
            require(s <= top, "extents within the top")
            return top + 1 - s if s else 0

        x = read(0)
        y = read(2 if x == top else 1)
        track.extents = [x, y, read(3 if x == y else 4) if top in (x, y) else top]
        if not (base and any(base.extents)):
            track.step = r.symbol(STEP + size)
        return top

    def _class_of(self, track: Track, signal: Signal, extent: int, group: Group) -> int:
        sums = [min(sum(map(abs, signal.get(n, ()))), 255) for n in group.neighbours] or [extent * extent // 4] * 4
        activity = bisect_right(ACTIVITIES, 3 * sums[0] + 2 * sums[1] + 2 * sums[2] + sums[3])
        classes = self.segment_group.early_classes if track.early else self.segment_group.late_classes
        return classes[56 * group.level + 14 * min(extent - 1 - group.level, 3) + activity]

    def _read_groups(self) -> None:
        for group in self.groups:
            turns = [(self._class_of(track, signal, extent, group), track, signal)
                     for track in self.tracks if not track.done
                     for signal, extent in zip(track.signals, track.extents)
                     if extent > group.level and group not in signal]
            for k, track, signal in sorted(turns, key=lambda turn: turn[0]):
                table = RUN + k if k < 24 else EARLY_RUN + k - 24
                if is_sparse(k):
                    if k not in self.runs:
                        self.runs[k] = self.r.number(table)
                    if self.runs[k] > 0:
                        self.runs[k] -= 1
                        continue
                numbers = read_values(self.r, k, len(group.functions))
                if any(numbers):
                    signal[group] = numbers
                    self.opened.append((track, numbers))
                if is_sparse(k):
                    self.runs[k] = self.r.number(table)

    def _refine(self) -> None:
        for track in self.tracks:
            if track.early:
                track.done = track.shift == 0
                track.shift = max(track.shift - 1, 0)
        for track, numbers in self.opened:
            if not track.done:
                numbers[:] = [2 * n - self.r.bits(1) if n < 0 else 2 * n + self.r.bits(1) for n in numbers]
                numbers[:] = [-1 if n == 1 and self.r.bits(1) else n for n in numbers]


def read_values(r: Bits, k: int, count: int) -> list[int]:
    if k < 24:
        m = read_magnitudes(r, r.symbol(SUM + k), count)
    else:
        s = r.symbol(EARLY_GROUP + (k - 24) // 2 if count == 4 else SHORT_GROUP + 2 * (count - 1) + (not is_sparse(k)))
        m = read_magnitudes(r, s - 16, count) if s >= 16 else [s >> i & 1 for i in range(count)]
    return [-n if n and r.bits(1) else n for n in m]


def read_magnitudes(r: Bits, s: int, count: int) -> list[int]:
    def part(n: int) -> int:
        return (r.uniform(n + 1) + n + 1 - (1 << width(n + 1) - 1)) % (n + 1)

    whole = r.magnitude(s)
    if count == 4 and whole <= 5:
        return PATTERNS[whole][r.symbol(PATTERN + whole)]
    front = part(whole) if count > 2 else whole
    a = part(front) if count > 1 else front
    c = part(whole - front) if count > 3 else whole - front
    return [a, front - a, c, whole - front - c][:count]
