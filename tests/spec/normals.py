"""Authored normals: "Normals" in docs/format/geometry.md."""

import math

from arithmetic import Decoder
from corners import Wedges
from reals import ZERO, Matrix, Vector, Y, Z, columns, cross, dot, norm, perpendicular, unit, world
from values import Residuals, first_corners, neighbours


def found_normals(wedges: Wedges, fans: list[list[int]], at_rest: list[Vector]) -> list[Vector]:
    sums, areas = [ZERO] * wedges.count, [0.0] * wedges.count
    for fan in fans:
        for i in range(2, len(fan)):
            triangle = fan[0], fan[i - 1], fan[i]
            a, b, c = (at_rest[wedges.t.vertex[corner]] for corner in triangle)
            normal = cross(b - a, c - a)
            for corner in triangle:
                sums[wedges.owner[corner]] += normal
                areas[wedges.owner[corner]] += norm(normal)
    return [unit(normal / area) if area else Z for normal, area in zip(sums, areas)]


def turned(m: Matrix, normal: Vector) -> Vector:
    stretch = math.sqrt(max(abs(dot(v, m[0])) + abs(dot(v, m[1])) + abs(dot(v, m[2])) for v in m))
    x, y, z = columns(lambda j: m[j] * (1 / max(stretch, 1e-30)))
    image = world((cross(y, z), cross(z, x), cross(x, y)), normal)
    return unit(-image if dot(cross(x, y), z) < 0 else image, ZERO)


def read_normals(data: bytes, wedges: Wedges, found: list[Vector], maps: list[Matrix]) -> list[Vector]:
    """Gives each wedge's own normal, or zero where it is found."""
    d, t = Decoder(data), wedges.t
    residuals = Residuals(d)
    normals: list[Vector] = []
    latest: dict[int, int] = {}  # The last wedge so far of each vertex.

    def shown(wedge: int) -> Vector:
        return found[wedge] if normals[wedge] == ZERO else normals[wedge]

    for piece, lag, own, m in zip(t.pieces[:-1], wedges.lags, wedges.ranges, maps):
        # The lag is 0 where neither the twin nor a piece between them has a wedge.
        if lag and d.bit("FOLLOWS"):
            normals += [turned(m, normals[wedge - lag]) for wedge in own]
            continue
        for wedge, c in zip(own, first_corners(piece, wedges.owner, own.start)):
            guesses = {k: unit(shown(x) + shown(y) - shown(z) if k < 6 else shown(x))
                       for k, (x, y, z) in neighbours(t, wedges.owner, c).items()}
            if lag and turned(m, shown(wedge - lag)) != ZERO:
                guesses[0] = turned(m, shown(wedge - lag))
            guesses |= {8: found[wedge], 9: shown(wedge - 1) if wedge else Y}
            if t.vertex[c] in latest:
                guesses[10] = -shown(latest[t.vertex[c]])
            latest[t.vertex[c]] = wedge
            k, miss = residuals.read(guesses, 2)
            g = guesses[k]
            x = perpendicular(g)
            tilt = (x * miss[0] + cross(g, x) * miss[1]) * 0.0368
            normals.append(ZERO if k == 8 and not any(miss) else unit(g * (1 - dot(tilt, tilt)) + tilt * 2))
    d.finish()
    return normals
