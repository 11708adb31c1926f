"""From a clip's sections to the positions of its tracks: docs/format/poses.md."""

from array import array
from collections.abc import Iterable, Sequence

from chunks import Kind, Sections
from codes import require
from graphs import Node, Terms
from header import Clip, Header
from motion import Predictor, SegmentGroup, read_predictors
from reals import Vector, single
from residuals import Layers
from wavelets import Group, basis, inner, segment_groups

ROOTS = [single(root) for root in (1, 1.1892071, 1.4142135, 1.6817929)]

# One axis of one node, with a single for each wavelet coefficient. A sum or product of two singles that is worked out
# in doubles and then stored here is the same as one that is worked out in singles.
Row = Sequence[float]


def plus(a: Row, b: Row) -> Row:
    return array("f", [x + y for x, y in zip(a, b)])


def times(a: Row, k: float) -> Row:
    return array("f", [x * k for x in a])


def predict(terms: Terms, displacements: list[list[Row]], n: int) -> list[Row]:
    rows: list[Row] = [[0.0] * n] * 3
    for node, weight in terms.scalars.items():
        rows = [plus(row, times(other, weight)) for row, other in zip(rows, displacements[node])]
    for (start, to), m in terms.matrices.items():
        x, y, z = (plus(a, times(b, -1)) for a, b in zip(displacements[to], displacements[start]))
        rows = [plus(row, plus(plus(times(x, m[0][i]), times(y, m[1][i])), times(z, m[2][i])))
                for i, row in enumerate(rows)]
    return rows


class ClipDecoder:
    def __init__(self, header: Header, sections: Sections, nodes: list[Node], clip: Clip, number: int) -> None:
        require(nodes[-1].tier + 1 == header.tiers, "the header's count of tiers")
        self.header, self.sections, self.nodes, self.clip, self.number = header, sections, nodes, clip, number
        self.tiers = [[n for n, node in enumerate(nodes) if node.tier == tier and node.track >= 0]
                      for tier in range(header.tiers)]

    def poses(self, frames: Iterable[int]) -> dict[int, dict[int, Vector]]:
        """Decodes every segment, so that all are checked, and gives the tracks' positions in the chosen frames."""
        clip = self.clip
        starts = range(0, clip.frames, clip.segment_frames)
        poses = {}
        for g, first in enumerate(range(0, len(starts), clip.group_segments)):
            segments = range(first, min(first + clip.group_segments, len(starts)))
            has_planes = bool(self.header.layered and self.header.version >= 2)
            group = SegmentGroup(self._section(Kind.SEGMENT_GROUP, g), len(segments), has_planes)
            predictors: dict[int, Predictor] = {}
            for t, tier in enumerate(self.tiers):
                data = self._section(Kind.PREDICTORS, g * len(self.tiers) + t)
                predictors |= read_predictors(data, group, self.nodes, tier)
            for s in segments:
                n = min(clip.segment_frames, clip.frames - starts[s])
                groups = segment_groups(starts[s], n, clip.cuts, self.header.pass_starts)
                displacements = self._displacements(predictors, self._residuals(s, group, groups, n), n)
                for f in frames:
                    if 0 <= f - starts[s] < n:
                        poses[f] = self._synthesise(displacements, groups, f - starts[s])
        return poses

    def _section(self, kind: int, index: int) -> bytes:
        return self.sections[kind, index * self.header.clips + self.number]

    def _residuals(self, segment: int, group: SegmentGroup, groups: list[Group], n: int) -> dict[int, list[Row]]:
        """Gives each node's three signals, times the size of its step."""
        residuals = {}
        size = 0
        for t, tier in enumerate(self.tiers):
            def layers(kind: int) -> Layers:
                nonlocal size
                data = self._section(kind, segment * len(self.tiers) + t)
                size += len(data)
                return Layers(data, group, groups, len(basis(n)), [self.nodes[node].role for node in tier])

            base = layers(Kind.BASE_LAYER).read_base_layer() if self.header.layered and not group.has_planes else None
            for i, track in enumerate(layers(Kind.RESIDUALS).read_residuals(base)):
                step = single(ROOTS[track.step % 4] * 2 ** (track.step // 4 - 5) * self.clip.tolerance)
                parts = [track, base[i]] if base else [track]
                residuals[tier[i]] = [
                    times([sum(part.number(axis, g, j) for part in parts)
                           for g in groups for j in range(len(g.functions))], step)
                    for axis in range(3)
                ]
        require(size == group.sizes[segment % self.clip.group_segments], "the segment group's size for each segment")
        return residuals

    def _displacements(self, predictors: dict[int, Predictor], residuals: dict[int, list[Row]],
                       n: int) -> list[list[Row]]:
        displacements: list[list[Row]] = []
        for i, node in enumerate(self.nodes):
            rows = predict(predictors[i].terms if node.track >= 0 else node.base(), displacements, n)
            if node.track >= 0:
                for axis, signal in zip(predictors[i].axes, residuals[i]):
                    rows = [plus(row, times(signal, k)) for row, k in zip(rows, axis)]
            displacements.append(rows)
        return displacements

    def _synthesise(self, displacements: list[list[Row]], groups: list[Group], t: int) -> dict[int, Vector]:
        weights = [f[t - g.start] if 0 <= t - g.start < len(f) else 0 for g in groups for f in g.functions]
        return {node.track: node.rest.singles() + Vector(*(inner(list(row), weights) for row in rows))
                for node, rows in zip(self.nodes, displacements) if node.track >= 0}
