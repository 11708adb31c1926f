#pragma once

#include "aspen/authoring/encoder.h"
#include "aspen/shape.h"

// A decoded plant as polylines or polygons. `flatness` is how far these may stray from its curves, in metres.

namespace aspen {

/// One axis for each branch, with a point wherever another is borne.
Skeleton sampled_skeleton(const Plant& plant, double flatness);

/// One axis for each branch, through its control points, with their tracks as Axis::vertices.
/// It is the plant itself where Header::keeps_points.
Skeleton track_skeleton(const Plant& plant);

/// The centre lines as edges, joined into one tree.
Mesh centre_line_mesh(const Plant& plant, double flatness);

/// Vertex `i` is track `i`, so that a point cache of the plant's motion fits it. Edges join the tracks of
/// each branch, and a branch to its parent where it starts at a track.
Mesh track_mesh(const Plant& plant);

}  // namespace aspen
