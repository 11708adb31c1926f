"""A rig's joints and their matrices: "Joints" in docs/format/rigs.md."""

from dataclasses import dataclass

from arithmetic import Decoder
from codes import clamp, require
from quaternions import Quaternion, rotate, rotation
from reals import IDENTITY, ZERO, Matrix, Vector, columns, cross, dot, world


@dataclass
class Affine:
    linear: Matrix
    translation: Vector

    def apply(self, point: Vector) -> Vector:
        return world(self.linear, point) + self.translation

    def times(self, other: "Affine") -> "Affine":
        return Affine(columns(lambda j: world(self.linear, other.linear[j])), self.apply(other.translation))

    def inverse(self) -> "Affine":
        x, y, z = self.linear
        rows = cross(y, z), cross(z, x), cross(x, y)
        linear = columns(lambda j: Vector(*(row[j] for row in rows)) * (1 / dot(cross(x, y), z)))
        return Affine(linear, -world(linear, self.translation))


def world_matrix(parent: Affine | None, translation: Vector, turn: Quaternion, scale: Vector) -> Affine:
    local = Affine(columns(lambda j: rotate(turn, IDENTITY[j] * scale[j])), translation)
    return parent.times(local) if parent else local


@dataclass
class Joint:
    name: bytes
    parent: int
    translation: Vector
    rotation: Quaternion
    scale: Vector
    at_rest: Affine
    inverse_bind: Affine


class VectorReader:
    def __init__(self, d: Decoder) -> None:
        self.d = d
        self.zero, self.exponent, self.size = 0, 0, 4096

    def read(self) -> Vector:
        d = self.d
        self.zero = d.bit(self, "ZERO", self.zero)
        if self.zero:
            return ZERO
        self.exponent = clamp(self.exponent + d.signed(self, "EXPONENT"), -200, 200)
        numbers = [0, 0, 0]
        for axis in range(3):
            if not d.bit(self, "FLAT", axis):
                numbers[axis] = d.signed(self, "NUMBER", expected=self.size)
                self.size = (3 * self.size + 16 * abs(numbers[axis])) // 4
        return Vector(*numbers) * 2.0**self.exponent


def read_joints(d: Decoder, count: int) -> list[Joint]:
    places, turns, scales, axes, binds = (VectorReader(d) for _ in range(5))
    joints: list[Joint] = []
    for j in range(count):
        name, back = d.name(), d.number("PARENT")
        require(back <= j, "a parent among the earlier joints")
        translation = places.read()
        turn = rotation(3 - d.number("LARGEST") % 4, turns.read())
        scale = Vector(1, 1, 1) + scales.read()
        at_rest = world_matrix(joints[j - back].at_rest if back else None, translation, turn, scale)
        inverse_bind = Affine(columns(lambda _: axes.read()), binds.read()) if d.bit("OWN") else at_rest.inverse()
        joints.append(Joint(name, j - back if back else -1, translation, turn, scale, at_rest, inverse_bind))
    return joints
