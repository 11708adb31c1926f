"""Where a mesh's vertices are: "Vertices" in docs/format/geometry.md."""

from dataclasses import dataclass

from arithmetic import Decoder
from codes import require
from connectivity import Traversal
from quaternions import rotate, rotation
from reals import IDENTITY, ZERO, Matrix, Vector, columns, norm, rounded, total, world
from values import Echoes, Residuals, Value, Values, corrected, first_corners, padded

OWN, MOVED, TURNED, MIRRORED, AFFINE = range(5)


@dataclass
class Places:
    stored: list[Vector]  # In the order of the traversal, relative to the low corner, and before the offset.
    offset: Vector
    maps: list[Matrix]  # Of each piece.


def quarters(n: int) -> float:
    return 2.0 ** (n // 4) * (1, 1.1875, 1.4375, 1.6875)[n % 4]


def centre(points: list[Vector]) -> Vector:
    return total(points) / len(points) if points else ZERO


def on_lattice(point: Vector, step: float) -> Value:
    return padded(map(rounded, point / step))


class TwinReader:
    """Reads pieces that are maps of their twins."""

    def __init__(self, d: Decoder) -> None:
        self.d = d
        self.centres, self.scales, self.corrections = Residuals(d), Residuals(d), Residuals(d)

    def read(self, kind: int, twin: list[Vector], step: float, p: Vector, q: Vector) -> tuple[Matrix, list[Vector]]:
        c = centre(twin)
        u = step / max([step] + [norm(point - c) for point in twin])
        guesses = {8: on_lattice(p, step), 9: on_lattice(q, step), 10: on_lattice(p * 2 - q, step)}
        k, miss = self.centres.read(guesses, 3)
        at = Vector(*corrected(guesses[k], miss)[:3]) * step
        m = self._read_map(kind, u)
        points = [world(m, point) + (at - world(m, c)) for point in twin]
        if self.d.bit("CORRECTS"):
            points = [point + Vector(*self.corrections.read([0], 3)[1][:3]) * step for point in points]
        return m, points

    def _read_map(self, kind: int, u: float) -> Matrix:
        d = self.d

        def vector(model: str, size: float) -> Vector:
            return Vector(*(d.signed(model, expected=16 * rounded(size / u)) for _ in range(3))) * u

        if kind == MOVED:
            return IDENTITY
        if kind == AFFINE:
            return columns(lambda _: vector("COLUMN", 0.5))
        s = max(1 + self.scales.read([9], 1)[1][0] * u, u)
        q = rotation(3 - d.number("LARGEST") % 4, vector("RATIO", s) / (2 * s))
        return columns(lambda j: rotate(q, IDENTITY[j] * (-s if kind == MIRRORED else s)))


def read_places(data: bytes, t: Traversal) -> Places:
    d = Decoder(data)
    base, mirror = d.real(), d.plain(2)
    places = Places([], IDENTITY[mirror] * d.real() if mirror < 3 else ZERO, [])
    stored = places.stored
    own, twins = Values(d, t, t.vertex, 3, Echoes(t, mirror) if mirror < 3 else None), TwinReader(d)
    fineness = [0, 0]
    last_kind = OWN
    p = q = ZERO
    for piece in t.pieces:
        first, kind = piece.vertices.start, OWN
        if piece.has_twin:
            kind = last_kind = d.number("KIND", last_kind != OWN)
        mapped = int(kind != OWN)
        fineness[mapped] += d.signed("FINENESS", mapped)
        require(kind <= AFFINE and 0 <= fineness[mapped] <= 80, "a kind of map, and a fineness from 0 to 80")
        step = base / quarters(fineness[mapped])
        if mapped:
            m, points = twins.read(kind, [stored[v - piece.vertex_lag] for v in piece.vertices], step, p, q)
            # No guess looks beyond its own piece, so these only keep the numbering.
            own.values += [padded([])] * len(points)
        else:
            if first > 0:
                own.coder.last = own.coder.second_last = on_lattice(stored[-1], step)
            own.read_piece(piece, first_corners(piece, t.vertex, first), uses_twins=False)
            m, points = IDENTITY, [Vector(*value[:3]) * step for value in own.values[first:]]
        stored += points
        places.maps.append(m)
        p, q = centre(points), p
    d.finish()
    return places
