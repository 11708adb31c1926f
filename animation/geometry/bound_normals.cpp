#include "animation/geometry/bound_normals.h"

namespace aspen {

std::vector<Point> bound_normals(const Surface& surface, const Rig& rig, std::span<const double> weights) {
  std::vector<Affine> matrices;
  skinning_matrices(rig, pose_at_rest(rig), matrices);
  std::vector<Vec3> vertices;
  skin(rig, matrices, weights, vertices);
  std::vector<Point> normals = normals_of(surface, points_of(vertices));
  for (std::size_t i = 0; i < normals.size(); ++i) {
    // The transpose undoes what a matrix does to a normal.
    const Affine map = blended_matrix(rig, matrices, surface.tracks[i]);
    const Vec3 normal = to_vec(normals[i]);
    normals[i] =
        to_point(normalized(Vec3{dot(map.x, normal), dot(map.y, normal), dot(map.z, normal)} / stretch(map)));
  }
  return normals;
}

}  // namespace aspen
