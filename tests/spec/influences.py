"""Which joints move each vertex, and how much: "Influences" in docs/format/rigs.md."""

from itertools import accumulate

from arithmetic import Decoder
from codes import require
from connectivity import Traversal
from reals import rounded
from values import Value, ValueCoder, face_guesses, first_corners, neighbours, padded

# From a joint to its weight, in rising order of the joints.
Influences = dict[int, float]


def read_influences(d: Decoder, t: Traversal, joint_count: int) -> list[Influences]:
    """Gives them in the order of the traversal."""
    most = d.number("COUNT")
    if most == 0:
        return [{} for _ in range(t.pieces[-1].vertices.stop)]
    bits = list(accumulate(d.signed("CHANGE") for _ in range(joint_count)))
    coder = ValueCoder(d)
    vertices: list[Influences] = []
    for piece in t.pieces:
        first, lag = piece.vertices.start, piece.vertex_lag
        if piece.vertices and piece.has_twin and d.bit("FOLLOWS"):
            shift = min(vertices[first - 1], default=0) - min(vertices[first - lag], default=0) + d.signed("SHIFT")
            vertices += [{j + shift: weight for j, weight in vertices[v - lag].items()} for v in piece.vertices]
            continue
        for c in first_corners(piece, t.vertex, first):
            joints = read_joint_list(d, neighbours(t, t.vertex, c), vertices)
            require(len(joints) <= most and all(0 <= j < joint_count for j in joints), "at most so many joints")
            whole = 1 << max((bits[j] for j in joints), default=0)
            shares: list[int] = []
            for start in range(0, len(joints) - 1, 4):
                batch = joints[:-1][start:start + 4]

                def value(v: int) -> Value:
                    return padded(rounded(vertices[v].get(j, 0) * whole) for j in batch)

                shares += coder.value(face_guesses(t, t.vertex, c, value), len(batch))[:len(batch)]
            shares.append(whole - sum(shares))
            require(min(shares) > 0, "weights above 0")
            vertices.append({j: share / whole for j, share in zip(joints, shares)})
    return vertices


def read_joint_list(d: Decoder, near: dict[int, list[int]], vertices: list[Influences]) -> list[int]:
    before = list(vertices[-1]) if vertices else []
    lists = [list(vertices[near[k][0]]) if k in near else before for k in (6, 7)] + [before]
    for i, joints in enumerate(lists):
        if joints not in lists[:i] and d.bit("SAME", i, lists[0] == lists[1], lists[0] == lists[2], not near):
            return joints
    joints = [j for j in lists[0] if d.bit("KEEPS", not near)]
    j = max(lists[0], default=0)
    for _ in range(d.number("ADDED", min(len(joints), 3))):
        j += d.signed("STRIDE")
        require(j not in joints, "a further joint")
        joints.append(j)
    return sorted(joints)
