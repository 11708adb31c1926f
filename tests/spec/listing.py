"""A whole file's listing, as tests/golden/README.md defines it."""

from collections.abc import Iterable, Iterator, Sequence

import geometry
import mesh_version_1
from appearance import MATERIAL_DEFAULTS, TEXTURE_DEFAULTS, Appearance, read_appearance
from chunks import Kind, Sections, join_sections, read_chunks
from codes import require
from graphs import Node, mesh_graph
from header import Header, check_index, read_clips
from mesh import COLOURS, NORMALS, SMOOTHING, UVS_0, UVS_1, Mesh
from plant import Branch, read_plant
from plant_graph import plant_graph
from poses import ClipDecoder
from previews import read_bearers, read_tufts, stand_ins
from rig_graph import rig_graph
from rigs import Rig
from skinning import skin


def words(value: object) -> Iterator[str]:
    if isinstance(value, bytes):
        yield '"' + value.decode() + '"'
    elif isinstance(value, float):
        yield f"{value:.6f}".rstrip("0").rstrip(".")
    elif isinstance(value, Iterable):
        for item in value:
            yield from words(item)
    else:
        yield str(value)


def line(word: str, *values: object) -> str:
    """Flattens the values. Bytes are a name."""
    return " ".join([word, *words(values)])


def listing(data: bytes) -> Iterator[str]:
    chunks = read_chunks(data)
    sections = join_sections(chunks)
    header = Header(sections[Kind.HEADER, 0])
    require((header.chunks, header.size) == (len(chunks), len(data)), "the header's counts of chunks and bytes")
    if (Kind.INDEX, 0) in sections:
        check_index(sections[Kind.INDEX, 0], chunks, len(data))
    clip = header.first_clip
    yield line("header", header.subject, header.up, header.origin, header.tracks, clip.frames, clip.loops)
    rig = None
    tracks: Sequence[int] = range(header.channels or header.tracks)
    if header.is_plant:
        branches = read_plant(header, sections)
        yield from plant_lines(header, sections, branches)
        limbs, runs = read_bearers(sections.get((Kind.BEARERS, 0)), header, branches)
        if runs:
            yield line("bearers", limbs, runs)
        nodes, tracks = plant_graph(branches), stand_ins(header, branches, runs)
    else:
        if header.version == 1:
            mesh = mesh_version_1.read_mesh(header, sections)
        else:
            mesh, rig = geometry.read_mesh(header, sections)
        yield from mesh_lines(header, sections, mesh)
        if rig:
            yield from rig_lines(rig)
        nodes = rig_graph(rig) if rig else mesh_graph(mesh.vertices) if clip.frames else []
    yield from clip_lines(header, sections, nodes, tracks, rig)
    if (Kind.SKETCH, 0) in sections:
        yield "sketch"
        yield from listing(bytes(byte ^ 0xFF for byte in sections[Kind.SKETCH, 0]))


def plant_lines(header: Header, sections: Sections, branches: list[Branch]) -> Iterator[str]:
    yield line("species", header.species)
    for b in branches:
        yield line("branch", b.parent, b.at, b.degrees)
        yield line("points", b.rest)
        yield line("tracks", (track for track in b.tracks if track >= 0))
        yield line("radii", b.knots)
    if (Kind.TUFTS, 0) in sections:
        yield from (line("tuft", tuft) for tuft in read_tufts(sections[Kind.TUFTS, 0], header))


def mesh_lines(header: Header, sections: Sections, mesh: Mesh) -> Iterator[str]:
    yield line("vertices", mesh.vertices)
    yield line("face_sizes", map(len, mesh.faces))
    yield line("face_corners", mesh.faces)
    yield line("line_sizes", map(len, mesh.lines))
    yield line("line_corners", mesh.lines)
    appearance = Appearance(0, [], [])
    if (Kind.MATERIALS, 0) in sections:
        appearance = read_appearance(sections[Kind.MATERIALS, 0], header.version)
    elif not mesh.corners:
        return
    yield from (line("part", part) for part in appearance.parts)
    for name, fields in appearance.materials:
        yield line("material", name, fields[:len(MATERIAL_DEFAULTS)])
        for first in range(len(MATERIAL_DEFAULTS), len(fields), len(TEXTURE_DEFAULTS)):
            yield line("texture", fields[first:first + len(TEXTURE_DEFAULTS)])
    for image in range(appearance.images):
        yield line("image", *sections.get((Kind.IMAGE, image), b""))
    numbers: dict[tuple[float, ...], int] = {}
    yield line("smoothing", (numbers.setdefault(wedge, len(numbers)) for wedge in mesh.corners.get(SMOOTHING, [])))
    for word, index in ("colours", COLOURS), ("uvs", UVS_0), ("uvs", UVS_1):
        yield line(word, mesh.corners.get(index, []))
    if NORMALS in mesh.corners:
        yield line("normals", mesh.corners[NORMALS])
    for image in range(appearance.images):
        if (Kind.THUMBNAIL, image) in sections:
            yield line("thumbnail", image, *sections[Kind.THUMBNAIL, image])


def rig_lines(rig: Rig) -> Iterator[str]:
    for j in rig.joints:
        yield line("joint", j.name, j.parent, j.translation, j.rotation, j.scale, j.inverse_bind.linear,
                   j.inverse_bind.translation)
    yield line("bound", rig.bound)
    yield line("influences", ((len(influences), influences.items()) for influences in rig.influences))
    yield from (line("morph", target.name, target.rest_weight, target.offsets) for target in rig.morph_targets)
    if rig.anatomy:
        yield line("flutter", rig.anatomy.flutter)
        yield from (line("leaf", leaf) for leaf in rig.anatomy.leaves)
        yield from (line("centre_line", zip(*points)) for points in rig.anatomy.centre_lines)


def clip_lines(header: Header, sections: Sections, nodes: list[Node], tracks: Sequence[int],
               rig: Rig | None) -> Iterator[str]:
    for number, clip in enumerate(read_clips(header, sections.get((Kind.CLIPS, 0)))):
        if header.version >= 2:
            yield line("clip", clip.name, clip.frames, clip.rate, clip.loops, clip.wind)
        frames = sorted({i * (clip.frames - 1) // 6 for i in range(7)})
        for frame, positions in ClipDecoder(header, sections, nodes, clip, number).poses(frames).items():
            pose = [positions[track] for track in tracks]
            yield line("frame", frame, skin(rig, pose) if rig else pose)
