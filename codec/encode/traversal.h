#pragma once

#include "codec/geometry/topology.h"

namespace aspen {

/// Walks a mesh's faces part by part, from each to its neighbours, and cuts them into the smallest pieces.
/// The walk does not depend on the order of the faces within a part. The three orders lead back to `mesh`.
Topology traverse(const Mesh& mesh);

/// The same topology with its pieces in another order. `order` leaves out the last, which has no faces.
Topology with_pieces_in(const Topology& topology, std::span<const std::uint32_t> order);

}  // namespace aspen
