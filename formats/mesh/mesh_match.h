#pragma once

#include <span>
#include <string>

#include "aspen/authoring/encoder.h"

// Whether a mesh and its motion belong together.

namespace aspen {

/// Whether two frames' faces and lines join the same vertices, but for their order and the way in which
/// polygons are cut into triangles.
bool has_same_surface(const Mesh& first, const Mesh& later);

struct MatchSetting {
  std::string mesh_name, cache_name;
  /// Otherwise a turn between Y up and Z up says which the cache has.
  bool up_is_stated = false;
  /// As Blender writes it. A cache that is turned any other way is then in the object's local space.
  bool mesh_is_in_world = false;
};

/// Reads `cache`, which has a track for each vertex, and compares it with the mesh. Where they differ in
/// their axes or their scale, the mesh and its `radii` are brought to the cache's, with a note. Returns
/// whether they were. Throws Error if they do not belong together.
bool match_to_cache(Mesh& mesh, std::span<double> radii, Clip& cache, const MatchSetting& setting,
                    Notes& notes);

}  // namespace aspen
