#pragma once

#include "aspen/authoring/encoder.h"

namespace aspen {

/// A header with the version, the box, the origin and the tolerances, for so many clips. `caches` are those
/// whose tracks are the points. Throws Error.
Header start_header(std::span<const Vec3> points, std::span<Clip* const> caches, std::size_t clip_count,
                    const EncodeOptions& options);

/// The motion tolerance of an object of this extent, unless one is `given`.
double motion_tolerance_for(double extent, std::optional<double> given);

/// Throws Error if a decoded shape has missed its tolerance.
void check_shape_error(double error, const Header& header);

/// For a rig whose motion is simulated. Its shape is as coarse as a still mesh's, whatever the motion's
/// tolerance.
void set_simulated_tolerances(const Rig& rig, const EncodeOptions& options, Header& header);

}  // namespace aspen
