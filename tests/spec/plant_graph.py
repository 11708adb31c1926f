"""The graph of a plant: docs/format/graphs.md. A whole file never needs the guess."""

import math
from dataclasses import dataclass, field

from codes import clamp
from graphs import GROUND, Node, Span, Terms
from plant import Branch, bernstein
from reals import IDENTITY, ZERO, Matrix, Vector, columns, cross, dot, frame, norm, single, unit

NONE: Span = (GROUND, GROUND)


class PlantNode(Node):
    def __init__(self, nodes: list[Node], b: Branch, i: int, role: int, base: list[tuple[int, float]],
                 spans: list[Span]) -> None:
        super().__init__(b.rest[i], b.tracks[i], b.tier, role)
        self.weights = [(node, single(weight)) for node, weight in base]
        self.spans = spans + [NONE] * (10 - len(spans))
        self.lines = [nodes[to].rest - nodes[start].rest for start, to in self.spans]
        self.offset = self.rest
        for node, weight in self.weights:
            self.offset -= nodes[node].rest * weight
        self.arm = self.offset if role == 0 else self.lines[0] * max(0.05, self.weights[0][1] * self.weights[1][1])

    def turn(self, terms: Terms, i: int, v: Vector, scale: float) -> None:
        a = self.lines[i] * scale
        terms.matrix(self.spans[i], columns(lambda j: IDENTITY[j] * dot(a, v) - a * v[j]))

    def base(self) -> Terms:
        terms = Terms()
        for node, weight in self.weights:
            if weight != 0:
                terms.scalar(node, weight)
        r, first = dot(self.offset, self.offset), self.lines[0]
        if self.role != 0 and r > 1e-3 * dot(first, first):
            self.turn(terms, 0, self.offset, 1 / (dot(first, first) + r / 4))
        return terms

    def add_tap(self, terms: Terms, tap: int, weight: float) -> None:
        i, way = divmod(tap, 3)
        a, first = self.lines[i], self.lines[0]
        q = dot(a, a)
        if q < 1e-9 * 1e-9:
            return
        if way == 0:
            self.turn(terms, i, self.arm, weight / q)
            if self.role != 0 and i > 0:
                self.turn(terms, 0, self.arm, -weight / (dot(first, first) + 1e-9 * 1e-9))
        elif way == 2 and i > 0:
            swing = cross(unit(first), self.offset) * (weight / q)
            terms.matrix(self.spans[i], columns(lambda j: swing * cross(unit(first), a)[j]))
        else:
            stiff = unit(self.arm) if way == 1 else ZERO
            scale = weight / q * math.sqrt(q * dot(self.arm, self.arm))
            terms.matrix(self.spans[i], columns(lambda j: (IDENTITY[j] - stiff * stiff[j]) * scale))

    def frame(self, lean: Vector) -> Matrix:
        return frame(unit(self.arm), lean)


@dataclass
class Limb:
    """What the graph knows of a branch."""

    branch: Branch
    parent: "Limb | None"
    node: dict[int, int] = field(default_factory=dict)
    children: list["Limb"] = field(default_factory=list)
    chord: Span = NONE
    bearing: Span = NONE
    wide: Span = NONE

    def end_node(self, k: int) -> int:
        return self.node[self.branch.ends[clamp(k, 0, self.branch.pieces)]]


def plant_graph(branches: list[Branch]) -> list[Node]:
    nodes = [Node(branches[0].rest[0])]
    limbs: list[Limb] = []
    for b in branches:
        limbs.append(Limb(b, limbs[b.parent] if limbs else None))
        add(nodes, limbs[-1])
    return nodes


def add(nodes: list[Node], limb: Limb) -> None:
    b, p = limb.branch, limb.parent

    def new(i: int, role: int, base: list[tuple[int, float]], spans: list[Span]) -> None:
        limb.node[i] = len(nodes)
        nodes.append(PlantNode(nodes, b, i, role, base, spans))

    k = math.floor(b.at)
    if p is None:
        new(0, 0, [(GROUND, 1)], [])
    elif b.at == k:
        limb.node[0] = p.end_node(k)
    else:
        weights = bernstein(p.branch.degrees[k], b.at - k)
        new(0, 0, [(p.node[p.branch.ends[k] + i], weight) for i, weight in enumerate(weights)], [])
    if b.pieces == 0:
        return

    joint, last = limb.node[0], len(b.rest) - 1
    spans, sibling = [], NONE
    if p is not None:
        limb.bearing = p.end_node(math.ceil(b.at) - 1), p.end_node(k + 1)
        limb.wide = p.end_node(math.ceil(b.at) - 3), p.end_node(k + 3)
        j = sum(child.branch.at <= b.at for child in p.children)
        sibling, *others = (p.children[j + i].chord if 0 <= j + i < len(p.children) else NONE for i in (-1, 0, -2, 1))
        spans = [limb.bearing, limb.wide, p.chord, sibling, *others, p.bearing, p.parent.chord if p.parent else NONE,
                 (GROUND, joint)]
        p.children.insert(j, limb)
    new(last, 0, [(joint, 1)], spans)
    limb.chord = joint, limb.node[last]

    s = [0.0]
    for earlier, point in zip(b.rest, b.rest[1:]):
        s.append(s[-1] + norm(earlier - point) + 1e-9)

    def bisect(left: int, right: int, before: Span, after: Span) -> None:
        if right - left < 2:
            return
        between = [end for end in b.ends if left < end < right]
        i = between[len(between) // 2] if between else left + 1
        w = single((s[i] - s[left]) / (s[right] - s[left] + 1e-9))
        low, high = limb.node[left], limb.node[right]
        whole = left == 0 and right == last
        new(i, 1 if whole else 2, [(low, 1 - w), (high, w)],
            [(low, high), before, after, NONE if whole else limb.chord, (limb.node[left - 1], low) if left else NONE,
             (joint, low), limb.wide, p.chord if p else NONE, sibling, (GROUND, low)])
        bisect(left, i, before, (limb.node[i], high))
        bisect(i, right, (low, limb.node[i]), after)

    bisect(0, last, limb.bearing, NONE)
