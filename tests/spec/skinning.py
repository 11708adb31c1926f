"""From a rig's tracks to its vertices: "Poses" in docs/format/rigs.md."""

from joints import Affine, world_matrix
from quaternions import about, product
from reals import ZERO, Vector, total
from rigs import ROTATION, SCALE, TRANSLATION, WEIGHTS, Rig


def skin(rig: Rig, tracks: list[Vector]) -> list[Vector]:
    """With no tracks, gives the mesh at rest."""
    changes = {(channel.kind, channel.index): Vector(*(x / gain for x, gain in zip(track, channel.gains)))
               for channel, track in zip(rig.channels, tracks)}
    worlds: list[Affine] = []
    for j, joint in enumerate(rig.joints):
        worlds.append(world_matrix(worlds[joint.parent] if joint.parent >= 0 else None,
                                   joint.translation + changes.get((TRANSLATION, j), ZERO),
                                   product(joint.rotation, about(changes.get((ROTATION, j), ZERO))),
                                   joint.scale + changes.get((SCALE, j), ZERO)))
    matrices = [matrix.times(joint.inverse_bind) for matrix, joint in zip(worlds, rig.joints)]
    weights = [target.rest_weight + changes.get((WEIGHTS, m - m % 3), ZERO)[m % 3]
               for m, target in enumerate(rig.morph_targets)]
    vertices = []
    for v, (point, influences) in enumerate(zip(rig.bound, rig.influences)):
        for target, weight in zip(rig.morph_targets, weights):
            point += target.offsets[v] * weight
        vertices.append(total(matrices[j].apply(point) * w for j, w in influences.items()) if influences else point)
    return vertices
