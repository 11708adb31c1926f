"""Nodes and terms, and the graph of a mesh: docs/format/graphs.md."""

from bisect import insort
from dataclasses import dataclass

from reals import IDENTITY, ZERO, Matrix, Vector, columns, dot, single

GROUND = 0
Span = tuple[int, int]


class Terms:
    """A dict keeps the order of insertion, which is the order in which the terms must be summed."""

    def __init__(self) -> None:
        self.scalars: dict[int, float] = {}
        self.matrices: dict[Span, Matrix] = {}

    def scalar(self, node: int, weight: float) -> None:
        self.scalars[node] = single(self.scalars.get(node, 0) + single(weight))

    def matrix(self, span: Span, m: Matrix) -> None:
        old = self.matrices.get(span, (ZERO, ZERO, ZERO))
        self.matrices[span] = columns(lambda j: (old[j] + m[j].singles()).singles())


@dataclass
class Node:
    """As it stands this is the ground. Each kind of graph has a subclass."""

    rest: Vector = ZERO
    track: int = -1
    tier: int = -1
    role: int = 0

    def base(self) -> Terms:
        return Terms()

    def add_tap(self, terms: Terms, tap: int, weight: float) -> None:
        raise NotImplementedError("the ground has no taps")

    def frame(self, _lean: Vector) -> Matrix:
        return IDENTITY


@dataclass(kw_only=True)
class VertexNode(Node):
    nearest: list[int]

    @property
    def own(self) -> int:
        return self.nearest[0] if self.nearest else GROUND

    def base(self) -> Terms:
        terms = Terms()
        terms.scalar(self.own, 1)
        return terms

    def add_tap(self, terms: Terms, tap: int, weight: float) -> None:
        if tap == 23 or tap + 1 < len(self.nearest):
            terms.scalar(GROUND if tap == 23 else self.nearest[tap + 1], weight)
            terms.scalar(self.own, -weight)


def mesh_tiers(tracks: int) -> list[int]:
    """Gives the tier of each node after the ground."""
    tiers: list[int] = []
    tier = 0
    while len(tiers) < tracks:
        tiers += [tier] * min(40 << tier, max(600, tracks // 48 + 1))
        tier += 1
    return tiers[:tracks]


def mesh_graph(vertices: list[Vector]) -> list[Node]:
    nodes = [Node()]
    # For each vertex that is not taken, the squared distances and numbers of its nearest nodes.
    waiting: dict[int, list[tuple[float, int]]] = {i: [] for i in range(len(vertices))}
    for tier in mesh_tiers(len(vertices)):
        taken = 0 if len(nodes) == 1 else max(waiting, key=lambda i: (waiting[i][0][0], -i))
        nearest = [node for _, node in waiting.pop(taken)]
        for i, near in waiting.items():
            offset = vertices[i] - vertices[taken]
            insort(near, (dot(offset, offset), len(nodes)))
            del near[24:]
        nodes.append(VertexNode(vertices[taken], taken, tier, nearest=nearest))
    return nodes
