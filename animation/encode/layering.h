#pragma once

#include "animation/encode/segment_group_fit.h"

// Which bits of a segment group go first.

namespace aspen {

/// For each node, the squared error over all tracks that a unit error in it causes, on each of its axes.
std::vector<Vec3> influences(const TrackGraph& graph, const FittedSegmentGroup& segment_group);

inline double mean_of(Vec3 influence) { return (influence.x + influence.y + influence.z) / 3; }

/// For version 1. Moves the leading bits of a track's residual into a base layer, and returns that.
LayerTrack take_base_layer(LayerTrack& track, const GroupPlan& plan);

/// The first bit plane in which something repays its bits, if it removes so much squared error.
unsigned plane_for(double gain, double bits);

/// Chooses the bit plane in which a track enters, and its shift there. Above `predictor_plane` it must also
/// repay `predictor_bits`.
void choose_plane(LayerTrack& track, const GroupPlan& plan, unsigned predictor_plane, double predictor_bits);

/// Joins a section's first planes until they are worth a chunk.
void drop_first_planes(std::span<LayerTrack> tracks, const GroupPlan& plan);

}  // namespace aspen
