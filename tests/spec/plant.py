"""A plant's branches: docs/format/plant.md."""

import math
from dataclasses import dataclass, field
from itertools import accumulate

from chunks import Kind, Sections
from codes import Bits, clamp, require, width
from header import Header
from reals import IDENTITY, ZERO, Matrix, Vector, cosine, frame, lerp, norm, rounded, sine, total, unit, world

GENERAL, PARENT, FRACTION_GAP, PIECES, DEGREE, RING, AZIMUTH, RADIUS = range(8)
TRACK_START, FIRST_TRACK, NEXT_TRACK, FINENESS, LENGTH, GROUP, KNOTS, PIECE = 8, 9, 10, 11, 12, 16, 20, 24
FRACTION, RADIUS_GAP, RADIUS_CHANGE, STUB, ACROSS, ALONG, QUADRATIC, CUBIC = 29, 36, 43, 45, 46, 53, 60, 67


@dataclass
class Branch:
    tier: int
    parent: int = -1
    piece: int = 0
    fraction: int = 0
    at: float = 0
    length: int = 0
    degrees: list[int] = field(default_factory=list)
    ring: int = 0
    azimuth: int = 0
    level: int = 0
    tracks: list[int] = field(default_factory=list)
    knots: list[tuple[float, float]] = field(default_factory=list)  # Parameter and radius.
    frame: Matrix = IDENTITY
    rest: list[Vector] = field(default_factory=list)

    @property
    def pieces(self) -> int:
        return len(self.degrees)

    @property
    def ends(self) -> list[int]:
        return list(accumulate(self.degrees, initial=0))


@dataclass
class Models:
    step: float
    base: Vector
    momentum: float
    groups: list[tuple[list[int], list[Vector]]]  # Degrees and points.


def read_plant(header: Header, sections: Sections) -> list[Branch]:
    first = Bits(sections[Kind.MODELS, 0])
    models = read_models(first)
    branches: list[Branch] = []
    for tier in range(header.tiers):
        start = len(branches)
        read_instances(Bits(sections[Kind.INSTANCES, tier], first.codebook), header, models, tier, branches)
        r = Bits(sections[Kind.DETAILS, tier], first.codebook)
        for b in branches[start:]:
            points = read_points(r, models, b)
            read_radii(r, b)
            place(b, branches[b.parent] if b.parent >= 0 else None, points, models, IDENTITY[header.up])
        r.finish()
    require(len(branches) <= header.branches, "no more branches than the header's")
    return branches


def size(n: int) -> int:
    return sum(bound <= n for bound in (8, 20, 50))


def span(x: float) -> int:
    return min(width(math.floor(abs(x)) // 2), 6)


def read_degrees(r: Bits) -> list[int]:
    degrees = [r.symbol(DEGREE) + 1 for _ in range(r.number(PIECES))]
    require(all(degree <= 3 for degree in degrees), "degrees of at most 3")
    return degrees


def share(r: Bits, table: int, n: int) -> int:
    if n < 16:
        return r.uniform(n)
    p = r.symbol(table)
    first, end = (p * n + 15) // 16, ((p + 1) * n + 15) // 16
    return first + r.uniform(end - first)


def read_models(r: Bits) -> Models:
    r.read_codebook(74)
    models = Models(r.single(), Vector(r.single(), r.single(), r.single()), r.bits(2) / 3, [])
    for _ in range(r.bits(5)):
        degrees = read_degrees(r)
        points = [Vector(*(r.near(GENERAL, 0) for _ in range(3))) for _ in range(sum(degrees) - 1)]
        models.groups.append((degrees, points))
    r.finish()
    return models


def divisions(b: Branch) -> int:
    return clamp(b.length // (3 * max(b.pieces, 1)), 1, 4096)


def rings(n: int) -> int:
    return math.ceil(math.pi * n) + 1


def polar(n: int, ring: float) -> float:
    return 0 if n == 0 else math.pi * ring / (rings(n) - 1)


def azimuths(n: int, ring: int) -> int:
    k = min(ring, rings(n) - 1 - ring)
    return 1 if k == 0 else math.ceil(2 * math.pi * n * sine(min(polar(n, k + 0.5), 0.5 * math.pi)))


def read_instances(r: Bits, header: Header, models: Models, tier: int, branches: list[Branch]) -> None:
    count, tier_size, tier_level = r.count(), r.bits(2), r.bits(10) - 400
    previous = None
    for _ in range(count):
        b = Branch(tier)
        if branches:
            read_attachment(r, b, previous, branches)
        b.length = r.number(LENGTH + tier_size)
        group = r.symbol(GROUP + size(b.length))
        b.degrees = models.groups[group - 1][0] if group else read_degrees(r)
        b.ring = share(r, RING, rings(b.length))
        b.azimuth = share(r, AZIMUTH, azimuths(b.length, b.ring))
        b.level = r.near(RADIUS, tier_level)
        if header.keeps_points:
            read_tracks(r, b, previous, branches)
        elif branches:
            first = branches[-1].tracks[-1] + 1
            b.tracks = [-1, *range(first, first + sum(b.degrees))]
        else:
            b.tracks = list(range(sum(b.degrees) + 1))
        require(0 <= b.tracks[-1] and max(b.tracks) < header.tracks, "tracks that are the header's")
        previous = b if branches else None
        branches.append(b)
    r.finish()


def read_attachment(r: Bits, b: Branch, previous: Branch | None, branches: list[Branch]) -> None:
    b.parent = r.number(PARENT) + (previous.parent if previous else 0)
    p = branches[b.parent]
    sibling = previous if previous and previous.parent == b.parent else None
    first = sibling.piece if sibling else 0
    b.piece = first + r.number(PIECE + clamp(width(p.pieces - first) - 1, 0, 4))
    if b.piece == p.pieces:
        b.fraction = 0
    elif sibling and b.piece == first:
        b.fraction = sibling.fraction + r.number(FRACTION_GAP)
    else:
        b.fraction = r.number(FRACTION + span(divisions(p)))
    require(b.piece <= p.pieces and b.fraction < divisions(p), "a branch to start on its parent")
    b.at = b.piece + b.fraction / divisions(p)


def read_tracks(r: Bits, b: Branch, previous: Branch | None, branches: list[Branch]) -> None:
    s = r.symbol(TRACK_START) % 3
    if b.parent < 0:
        expected = 0
    elif s == 0:
        expected = (previous or branches[b.parent]).tracks[-1] + 1
    elif s == 1:
        expected = branches[b.parent].tracks[-1] + 1
    else:
        expected = branches[b.parent].tracks[b.piece] + 1
    b.tracks = [] if b.parent < 0 else [-1]
    for i in range(sum(b.degrees) + 1 - len(b.tracks)):
        b.tracks.append(expected + r.signed(NEXT_TRACK if i else FIRST_TRACK))
        expected = b.tracks[-1] + 1


def read_points(r: Bits, models: Models, b: Branch) -> list[Vector]:
    """Gives every control point after the start, with the tip last."""
    shape = next((points for degrees, points in models.groups if degrees == b.degrees), None)

    def model(i: int) -> Vector:
        return ZERO if shape is None else shape[i] * (b.length / 128)

    tip = Vector(0, 0, b.length)
    start = stride = last = ZERO
    points: list[Vector] = []
    for k, degree in enumerate(b.degrees):
        end = len(points) + degree - 1
        to = tip
        if k < b.pieces - 1:
            standard = tip * ((k + 1) / b.pieces) + model(end)
            advance = (standard.z - last.z) * clamp((tip.z - start.z) / max(tip.z - last.z, 1), -2, 2)
            if k == 0 and degree == 1 and shape is None:
                z = r.near(STUB, 0)
            else:
                z = r.near(ALONG + span(advance), rounded(start.z + advance))
            rise = z - start.z
            inward = start * -clamp(rise / max(tip.z - start.z, 1), 0, 1)
            onward = stride * clamp(rise / max(norm(stride), 1), -2, 2)
            e = start + (standard if k == 0 else lerp(inward, onward, models.momentum / (2 if k == 1 else 1)))
            table = ACROSS + span(rise)
            to = Vector(r.near(table, rounded(e.x)), r.near(table, rounded(e.y)), z)
            last = standard
        stride, start = to - start, to
        table = (QUADRATIC if degree == 2 else CUBIC) + span(norm(stride))
        for i in range(len(points), end):
            points.append(Vector(r.near(table, rounded(model(i).x)), r.near(table, rounded(model(i).y)), 0))
        points.append(to)
    return points


def read_radii(r: Bits, b: Branch) -> None:
    b.knots = [(0, 2 ** (b.level / 8))]
    n = r.number(KNOTS + size(b.length))
    if n == 0:
        return
    fineness = r.symbol(FINENESS)
    end = min(b.pieces << fineness, 2**32 - 1)
    position, level = 0, b.level
    for i in range(n):
        position += 1 + r.number(RADIUS_GAP + span(2 * (end - position) / (n - i) - 1))
        level = r.near(RADIUS_CHANGE + min(i, 1), level)
        require(position <= end and abs(level) <= 400, "knots on the branch, with levels within ±400")
        b.knots.append((position / 2**fineness, 2 ** (level / 8)))


def place(b: Branch, parent: Branch | None, points: list[Vector], models: Models, up: Vector) -> None:
    a = polar(b.length, b.ring)
    c = 2 * math.pi * b.azimuth / azimuths(b.length, b.ring)
    direction = Vector(sine(a) * cosine(c), sine(a) * sine(c), cosine(a))
    b.frame = frame(unit(world(parent.frame if parent else frame(up, up), direction)), up)
    b.rest = [curve(parent, b.at) if parent else models.base]
    for first, degree in zip(b.ends, b.degrees):
        start = b.rest[-1]
        to = b.rest[0] + world(b.frame, points[first + degree - 1] * models.step)
        axes = frame(unit(to - start, b.frame[2]), b.frame[0])
        for i in range(1, degree):
            b.rest.append(lerp(start, to, i / degree) + world(axes, points[first + i - 1] * (2.75 * models.step)))
        b.rest.append(to)


def curve(b: Branch, u: float) -> Vector:
    if b.pieces == 0:
        return b.rest[0]
    k = min(math.floor(u), b.pieces - 1)
    return total(point * weight for point, weight in zip(b.rest[b.ends[k]:], bernstein(b.degrees[k], u - k)))


def bernstein(degree: int, t: float) -> list[float]:
    s = 1 - t
    return [[s, t], [s * s, 2 * s * t, t * t], [s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t]][degree - 1]
