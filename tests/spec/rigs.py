"""The rig section: docs/format/rigs.md."""

from dataclasses import dataclass

from arithmetic import Decoder
from codes import clamp, require
from connectivity import Traversal
from header import Header
from influences import Influences, read_influences
from joints import Joint, read_joints
from orders import reordered
from reals import Vector
from values import read_vertex_values
from vertices import quarters

ROTATION, TRANSLATION, SCALE, WEIGHTS = range(4)


@dataclass
class MorphTarget:
    name: bytes
    rest_weight: float
    offsets: list[Vector]


@dataclass
class Channel:
    kind: int
    index: int  # Its joint, or the first of its three morph targets.
    gains: Vector


@dataclass
class Anatomy:
    flutter: list[float]  # Angle, lean and rate.
    leaves: list[tuple[int, int, int, int]]  # First vertex, count, and the stalk's two vertices.
    centre_lines: list[list[tuple[Vector, int]]]  # Each point and its joint.


@dataclass
class Rig:
    """Vertices are in the mesh's own order, and channels in the order of the tracks."""

    bound: list[Vector]
    joints: list[Joint]
    influences: list[Influences]
    morph_targets: list[MorphTarget]
    channels: list[Channel]
    anatomy: Anatomy | None


def read_rig(data: bytes, header: Header, t: Traversal, order: list[int], bound: list[Vector]) -> Rig:
    d = Decoder(data)
    joints = read_joints(d, header.joints)
    d.forget()
    influences = reordered(read_influences(d, t, header.joints), order)
    d.forget()
    targets = [read_morph_target(d, t, order) for _ in range(header.morph_targets)]
    d.forget()
    channels = read_channels(d, header)
    d.forget()
    anatomy = read_anatomy(d, header.tracks) if d.plain(1) else None
    d.finish()
    return Rig(bound, joints, influences, targets, channels, anatomy)


def read_morph_target(d: Decoder, t: Traversal, order: list[int]) -> MorphTarget:
    name, rest_weight, step = d.name(), 0 if d.bit("AT_ZERO") else d.real(), d.real()
    offsets = [(Vector(*value[:3]) * step).singles() for value in read_vertex_values(d, t, 3)]
    return MorphTarget(name, rest_weight, reordered(offsets, order))


def read_channels(d: Decoder, header: Header) -> list[Channel]:
    channels = []
    level = 0
    for kind in ROTATION, TRANSLATION, SCALE, WEIGHTS:
        moves = 0
        for index in range(0, header.morph_targets, 3) if kind == WEIGHTS else range(header.joints):
            if moves := d.bit("MOVES", kind, moves):
                level += d.signed("LEVEL", 0)
                levels = level, level + d.signed("LEVEL", 1), level + d.signed("LEVEL", 1)
                channels.append(Channel(kind, index, Vector(*map(quarters, levels))))
    require(len(channels) == header.channels, "the header's count of channels")
    return sorted(channels, key=lambda channel: -max(channel.gains))


def read_anatomy(d: Decoder, vertex_count: int) -> Anatomy:
    *flutter, step = (d.real() for _ in range(4))
    return Anatomy(flutter, read_leaves(d, vertex_count), read_centre_lines(d, step))


def read_leaves(d: Decoder, vertex_count: int) -> list[tuple[int, int, int, int]]:
    leaves = []
    recent: list[tuple[int, int, int]] = []
    first = 0
    while first < vertex_count:
        rank = next((i for i in range(len(recent)) if d.bit("RECENT", i)), None)
        if rank is None:
            n = d.signed("RUN", 0)
            a, b = (d.signed("RUN", 1), d.signed("RUN", 2)) if n > 0 else (0, 0)
        else:
            n, a, b = recent.pop(rank)
        recent = [(n, a, b)] + recent[:7]
        require(1 <= abs(n) <= vertex_count - first, "runs within the vertices")
        if n > 0:
            leaves.append((first, n, first + a, first + b))
        first += abs(n)
    return leaves


def read_centre_lines(d: Decoder, step: float) -> list[list[tuple[Vector, int]]]:
    lines: list[list[tuple[Vector, int]]] = []
    start = [0, 0, 0], 0
    for _ in range(d.number("LINES")):
        at, joint = start
        lines.append([])
        for i in range(2 + d.number("POINTS")):
            at = [clamp(n + d.signed("OFFSET", i > 0, axis)) for axis, n in enumerate(at)]
            joint += d.signed("STRIDE", i > 0)
            lines[-1].append((Vector(*at) * step, joint))
            if i == 0:
                start = at, joint
    return lines
