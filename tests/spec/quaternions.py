"""Rotations, as a twin's map and a rig use them."""

import math
from typing import NamedTuple

from reals import ZERO, Vector, cross, dot, norm


class Quaternion(NamedTuple):
    xyz: Vector = ZERO
    w: float = 1


def rotation(largest: int, ratios: Vector) -> Quaternion:
    x, y, z, w = ((1, *ratios)[(i - largest) % 4] for i in range(4))
    k = 1 / math.sqrt(x * x + y * y + z * z + w * w)
    return Quaternion(Vector(x, y, z) * k, w * k)


def rotate(q: Quaternion, v: Vector) -> Vector:
    return v + cross(q.xyz, cross(q.xyz, v) + v * q.w) * 2


def product(a: Quaternion, b: Quaternion) -> Quaternion:
    return Quaternion(b.xyz * a.w + a.xyz * b.w + cross(a.xyz, b.xyz), a.w * b.w - dot(a.xyz, b.xyz))


def inverse(q: Quaternion) -> Quaternion:
    return Quaternion(-q.xyz, q.w)


def about(v: Vector) -> Quaternion:
    angle = norm(v)
    return Quaternion(v * (math.sin(angle / 2) / angle), math.cos(angle / 2)) if angle else Quaternion()
