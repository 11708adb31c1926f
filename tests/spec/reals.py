"""The exact arithmetic of docs/format/codes.md. Operations keep the order in which it writes them."""

import math
from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from codes import clamp


def single(x: float) -> float:
    return array("f", [x])[0]


def rounded(x: float) -> int:
    return math.floor(clamp(x) + 0.5)


@dataclass(frozen=True, slots=True)
class Vector:
    x: float
    y: float
    z: float

    def __iter__(self) -> Iterator[float]:
        return iter((self.x, self.y, self.z))

    def __getitem__(self, axis: int) -> float:
        return (self.x, self.y, self.z)[axis]

    def __add__(self, b: "Vector") -> "Vector":
        return Vector(self.x + b.x, self.y + b.y, self.z + b.z)

    def __sub__(self, b: "Vector") -> "Vector":
        return Vector(self.x - b.x, self.y - b.y, self.z - b.z)

    def __neg__(self) -> "Vector":
        return Vector(-self.x, -self.y, -self.z)

    def __mul__(self, k: float) -> "Vector":
        return Vector(self.x * k, self.y * k, self.z * k)

    def __truediv__(self, k: float) -> "Vector":
        return Vector(self.x / k, self.y / k, self.z / k)

    def singles(self) -> "Vector":
        return Vector(*array("f", self))


# Three columns. A frame is one too.
Matrix = tuple[Vector, Vector, Vector]

ZERO = Vector(0.0, 0.0, 0.0)
X, Y, Z = IDENTITY = (Vector(1.0, 0.0, 0.0), Vector(0.0, 1.0, 0.0), Vector(0.0, 0.0, 1.0))


def columns(f: Callable[[int], Vector]) -> Matrix:
    return f(0), f(1), f(2)


def total(vectors: Iterable[Vector]) -> Vector:
    return sum(vectors, ZERO)


def dot(a: Vector, b: Vector) -> float:
    return a.x * b.x + a.y * b.y + a.z * b.z


def cross(a: Vector, b: Vector) -> Vector:
    return Vector(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)


def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


def unit(a: Vector, fallback: Vector = Z) -> Vector:
    return a / norm(a) if norm(a) > 1e-12 else fallback


def lerp(a: Vector, b: Vector, t: float) -> Vector:
    return a + (b - a) * t


def world(m: Matrix, v: Vector) -> Vector:
    return m[0] * v.x + m[1] * v.y + m[2] * v.z


def perpendicular(z: Vector) -> Vector:
    return unit(cross(z, X if abs(z.x) < 0.8 else Y))


def frame(z: Vector, toward: Vector) -> Matrix:
    a = toward - z * dot(toward, z)
    x = unit(a) if norm(a) > 1e-6 else perpendicular(z)
    return x, cross(z, x), z


_SERIES = [1.0]
for _i in range(1, 8):
    _SERIES.append(-_SERIES[-1] / (2 * _i * (2 * _i + 1)))


def sine(a: float) -> float:
    if a > 1.5 * math.pi:
        a = a - 2 * math.pi
    if a > 0.5 * math.pi:
        a = math.pi - a
    if a < -0.5 * math.pi:
        a = -math.pi - a
    s = a * a
    f = s * s
    p0, p2, p4, p6 = (_SERIES[i] + _SERIES[i + 1] * s for i in (0, 2, 4, 6))
    return a * (p0 + p2 * f + (p4 + p6 * f) * (f * f))


def cosine(a: float) -> float:
    return sine(a + 0.5 * math.pi)
