"""What both versions of a mesh's geometry decode to."""

from dataclasses import dataclass, field

from reals import Vector, single

SMOOTHING, COLOURS, UVS_0, UVS_1, NORMALS = range(5)


def shown(index: int, n: int, step: float) -> float:
    """Gives the channel of a colour, or the texture coordinate, that n stands for in a section of corners."""
    return n % 256 if index == COLOURS else single(step * single(n))


@dataclass
class Mesh:
    """Everything is in the mesh's own order."""

    vertices: list[Vector]
    faces: list[list[int]]
    lines: list[list[int]]
    # By the index of a section of corners, the channels at each corner. The smoothing's one channel is the wedge.
    corners: dict[int, list[tuple[float, ...]]] = field(default_factory=dict)
