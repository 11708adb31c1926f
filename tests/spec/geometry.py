"""Puts a mesh of version 2 together from its sections: docs/format/geometry.md."""

from arithmetic import Decoder
from chunks import Kind, Sections
from codes import require
from connectivity import FaceReader
from corners import Wedges, read_wedge_values
from header import Header
from mesh import COLOURS, NORMALS, SMOOTHING, UVS_0, UVS_1, Mesh, shown
from normals import found_normals, read_normals
from orders import Orders, read_lines, reordered
from rigs import Rig, read_rig
from skinning import skin
from vertices import Places, read_places


def read_mesh(header: Header, sections: Sections) -> tuple[Mesh, Rig | None]:
    d = Decoder(sections[Kind.CONNECTIVITY, 0])
    t = FaceReader(d).read(header.tracks)
    orders = Orders(d, t)
    lines = read_lines(d)
    d.finish()
    places = read_places(sections[Kind.VERTICES, 0], t)
    vertices = reordered([point + (header.low + places.offset) for point in places.stored], orders.vertex_order)
    rig = read_rig(sections[Kind.RIG, 0], header, t, orders.vertex_order, vertices) if header.channels else None
    faces = [[orders.vertex_order[t.vertex[c]] for c in polygon] for polygon in orders.polygons]
    mesh = Mesh(skin(rig, []) if rig else vertices, faces, lines)
    read_corners(mesh, sections, orders, places)
    return mesh, rig


def read_corners(mesh: Mesh, sections: Sections, orders: Orders, places: Places) -> None:
    t = orders.t
    corners = [c for polygon in orders.polygons for c in polygon]
    wedges: dict[int, Wedges] = {}
    if (Kind.CORNERS, SMOOTHING) in sections:
        d = Decoder(sections[Kind.CORNERS, SMOOTHING])
        wedges[SMOOTHING] = Wedges(t).read(d)
        d.finish()
        mesh.corners[SMOOTHING] = [(wedges[SMOOTHING].owner[c],) for c in corners]
    for index, channels in (COLOURS, 4), (UVS_0, 2), (UVS_1, 2):
        if (Kind.CORNERS, index) in sections:
            d = Decoder(sections[Kind.CORNERS, index])
            step = 1 if index == COLOURS else d.real()
            k = d.plain(2)
            require(k <= index, "the wedges of an earlier section")
            if k and k - 1 not in wedges:
                continue
            wedges[index] = wedges[k - 1] if k else Wedges(t).read(d)
            values = read_wedge_values(d, wedges[index], channels, None if index == COLOURS else places.stored)
            d.finish()
            mesh.corners[index] = [tuple(shown(index, n, step) for n in values[wedges[index].owner[c]][:channels])
                                   for c in corners]
    if (Kind.CORNERS, NORMALS) in sections and SMOOTHING in wedges:
        found = found_normals(wedges[SMOOTHING], orders.fans, [mesh.vertices[v] for v in orders.vertex_order])
        normals = read_normals(sections[Kind.CORNERS, NORMALS], wedges[SMOOTHING], found, places.maps)
        mesh.corners[NORMALS] = [tuple(normals[wedges[SMOOTHING].owner[c]]) for c in corners]
