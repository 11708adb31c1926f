"""A mesh's geometry in version 1: docs/format/mesh-version-1.md."""

from chunks import Kind, Sections
from codes import Bits, require
from header import Header
from mesh import SMOOTHING, UVS_0, Mesh, shown
from reals import Vector

CHANNELS = [0, 4, 2, 2]


def read_mesh(header: Header, sections: Sections) -> Mesh:
    r = Bits(sections[Kind.CONNECTIVITY, 0])
    r.read_codebook(5)
    faces = read_lists(r, r.bits(1) + 1)
    mesh = Mesh(read_vertices(sections[Kind.VERTICES, 0], header), faces, read_lists(r, 1))
    r.finish()
    for index in range(4):
        if (Kind.CORNERS, index) in sections:
            mesh.corners[index] = read_corners(sections[Kind.CORNERS, index], index, faces)
    return mesh


def read_vertices(data: bytes, header: Header) -> list[Vector]:
    r = Bits(data)
    r.read_codebook(3)
    step, extrapolates = r.single(), r.bits(1)
    q: list[list[int]] = []
    for i in range(header.tracks):
        expected = q[-1] if i else [0, 0, 0]
        if extrapolates and i > 1:
            expected = [2 * e - before for e, before in zip(expected, q[-2])]
        q.append([r.near(axis, e) for axis, e in enumerate(expected)])
    r.finish()
    return [header.low + Vector(*point) * step for point in q]


def read_lists(r: Bits, lag: int) -> list[list[int]]:
    lists: list[list[int]] = []
    for j in range(r.count()):
        model = lists[j - lag] if j >= lag else []
        vertices: list[int] = []
        for c in range(r.number(4)):
            e = vertices[-1] if c else 0
            if c < len(model):
                e += model[c] - (model[c - 1] if c else 0)
            vertices.append(e + r.signed(min(c, 3)))
        lists.append(vertices)
    return lists


def read_corners(data: bytes, index: int, faces: list[list[int]]) -> list[tuple[float, ...]]:
    r = Bits(data)
    r.read_codebook(3 + 3 * CHANNELS[index])
    step = r.single() if index >= UVS_0 else 1
    numbers = read_choices(r, faces)
    values = read_values(r, numbers, CHANNELS[index])
    r.finish()
    if index == SMOOTHING:
        return [(n,) for face in numbers for n in face]
    return [tuple(shown(index, channel, step) for channel in values[n]) for face in numbers for n in face]


def read_choices(r: Bits, faces: list[list[int]]) -> list[list[int]]:
    """Gives the number of the value at each corner of each face."""
    made_at: dict[int, list[int]] = {}
    made = choice = left = 0
    numbers: list[list[int]] = []
    for face in faces:
        numbers.append([])
        for vertex in face:
            earlier = made_at.setdefault(vertex, [])
            if earlier:
                if left == 0:
                    choice = r.symbol(0)
                    left = r.number(2 if choice == 1 else 1) + 1
                left -= 1
            if earlier and choice:
                require(choice <= min(len(earlier), 32), "a value that was made at this vertex")
                numbers[-1].append(earlier[-choice])
            else:
                earlier.append(made)
                numbers[-1].append(made)
                made += 1
    return numbers


def read_values(r: Bits, numbers: list[list[int]], channels: int) -> list[list[int]]:
    values: list[list[int]] = []
    follows: dict[int, int] = {}
    precedes: dict[int, int] = {}
    for face in numbers:
        for i, new in enumerate(face):
            if new < len(values):
                continue
            b, a = face[i - 1], face[(i + 1) % len(face)]
            o = new
            if len(face) == 4:
                o = face[i - 2]
            elif follows.get(b) == a:
                o = precedes[b]
            elif precedes.get(a) == b:
                o = follows[a]
            if max(b, a, o) < new:
                g, guess = 0, [x + y - z for x, y, z in zip(values[b], values[a], values[o])]
            elif min(b, a) < new:
                g, guess = 1, values[b if b < new else a]
            else:
                g, guess = 2, values[-1] if values else [0] * channels
            values.append([r.near(3 + g * channels + c, guess[c]) for c in range(channels)])
        for own, following in zip(face, face[1:] + face[:1]):
            follows[own] = following
            precedes[following] = own
    return values
