"""The graph of a rig's channels: "The graph" in docs/format/rigs.md."""

from dataclasses import dataclass

from graphs import GROUND, Node, Terms, mesh_tiers
from quaternions import Quaternion, inverse, product, rotate
from reals import IDENTITY, ZERO, Vector, columns, dot
from rigs import ROTATION, WEIGHTS, Rig


@dataclass(kw_only=True)
class ChannelNode(Node):
    gains: Vector
    place: Vector  # Of its joint at rest.
    orientation: Quaternion
    sources: list["ChannelNode"]

    def add_tap(self, terms: Terms, tap: int, weight: float) -> None:
        i, way = divmod(tap, 11)
        if i >= len(self.sources):
            return
        source = self.sources[i]
        if way == 0:
            r = columns(lambda j: rotate(product(inverse(self.orientation), source.orientation), IDENTITY[j]))
        elif way == 1:
            r = IDENTITY
        else:
            r = columns(lambda j: IDENTITY[(way - 2) % 3] if j == (way - 2) // 3 else ZERO)
        terms.matrix((GROUND, source.track + 1), columns(
            lambda j: Vector(*(weight * r[j][row] * self.gains[row] / source.gains[j] for row in range(3)))))


def rig_graph(rig: Rig) -> list[Node]:
    orientations: list[Quaternion] = []
    for joint in rig.joints:
        orientations.append(joint.rotation if joint.parent < 0 else product(orientations[joint.parent], joint.rotation))
    nodes: list[ChannelNode] = []
    rotations: dict[int, int] = {}  # From a joint to the track of its rotation, among the tracks so far.
    for i, (channel, tier) in enumerate(zip(rig.channels, mesh_tiers(len(rig.channels)))):
        place, orientation, lineage = ZERO, Quaternion(), []
        if channel.kind != WEIGHTS:
            place, orientation = rig.joints[channel.index].at_rest.translation, orientations[channel.index]
            lineage = [channel.index]
            while len(lineage) < 64 and rig.joints[lineage[-1]].parent >= 0:
                lineage.append(rig.joints[lineage[-1]].parent)
        sources = [rotations[j] for j in lineage if j in rotations][:2]
        alike = [k for k in range(max(i - 64, 0), i) if rig.channels[k].kind == channel.kind and k not in sources]
        sources += sorted(alike, key=lambda k: (dot(nodes[k].place - place, nodes[k].place - place), -k))
        nodes.append(ChannelNode(ZERO, i, tier, min(channel.kind, 2), gains=channel.gains, place=place,
                                 orientation=orientation, sources=[nodes[k] for k in sources[:6]]))
        if channel.kind == ROTATION:
            rotations[channel.index] = i
    return [Node(), *nodes]
