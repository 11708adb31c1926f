#include "formats/scans/plant_sampling.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>

namespace aspen {
namespace {

/// Parameters this close name one place.
constexpr double same_parameter = 1e-6;

void add(IndexLists& lists, std::initializer_list<std::uint32_t> indices) {
  lists.sizes.push_back(static_cast<std::uint32_t>(indices.size()));
  lists.indices.insert(lists.indices.end(), indices);
}

/// The parameter near which each control point acts.
std::vector<double> control_parameters(const Branch& branch) {
  std::vector<double> parameters{0};
  for (std::size_t piece = 0; piece < branch.degrees.size(); ++piece) {
    for (int i = 1; i <= branch.degrees[piece]; ++i) {
      parameters.push_back(static_cast<double>(piece) + static_cast<double>(i) / branch.degrees[piece]);
    }
  }
  return parameters;
}

/// Where `parameter` falls among rising `parameters`, as an index with a fraction.
double index_among(const std::vector<double>& parameters, double parameter) {
  const auto after = std::lower_bound(parameters.begin(), parameters.end(), parameter - same_parameter);
  const auto index = static_cast<double>(after - parameters.begin());
  if (after == parameters.end()) return index - 1;
  if (after == parameters.begin() || *after <= parameter + same_parameter) return index;
  return index - (*after - parameter) / (*after - *(after - 1));
}

/// The axes of a plant, given the parameters of their points. A borne branch's list leaves out its start.
Skeleton axes_at(const Plant& plant, const std::vector<std::vector<double>>& parameters) {
  Skeleton skeleton{.species = plant.species, .up = plant.up};
  for (std::size_t index = 0; index < plant.branches.size(); ++index) {
    const Branch& branch = plant.branches[index];
    Axis axis{.parent = branch.parent};
    if (branch.parent >= 0) {
      axis.attachment = index_among(parameters[branch.parent], branch.attachment);
      // What stands at the very start of its parent stands on whatever bears that.
      if (const Axis& parent = skeleton.axes[branch.parent];
          branch.attachment < same_parameter && parent.parent >= 0) {
        axis = {.parent = parent.parent, .attachment = parent.attachment};
      }
    }
    for (const double parameter : parameters[index]) {
      axis.points.push_back(point_at(branch, parameter));
      axis.radii.push_back(radius_at(branch, parameter));
    }
    skeleton.axes.push_back(std::move(axis));
  }
  return skeleton;
}

/// Edges along each axis, and to the parent where an axis starts at one of its points.
IndexLists edges_of(const Skeleton& skeleton) {
  IndexLists edges;
  for (const Axis& axis : skeleton.axes) {
    if (axis.parent >= 0 && axis.attachment == std::floor(axis.attachment)) {
      add(edges,
          {skeleton.axes[axis.parent].vertices[static_cast<std::size_t>(axis.attachment)], axis.vertices[0]});
    }
    for (std::size_t i = 1; i < axis.vertices.size(); ++i)
      add(edges, {axis.vertices[i - 1], axis.vertices[i]});
  }
  return edges;
}

}  // namespace

Skeleton sampled_skeleton(const Plant& plant, double flatness) {
  std::vector<std::vector<double>> parameters;
  for (const Branch& branch : plant.branches) {
    parameters.push_back(flatten(branch, flatness));
    if (branch.parent >= 0) parameters[branch.parent].push_back(branch.attachment);
  }
  for (std::size_t index = 0; index < parameters.size(); ++index) {
    std::vector<double>& list = parameters[index];
    std::sort(list.begin(), list.end());
    const auto same = [](double a, double b) { return b - a < same_parameter; };
    list.erase(std::unique(list.begin(), list.end(), same), list.end());
    if (plant.branches[index].parent >= 0 && list.size() > 1) list.erase(list.begin());
  }
  return axes_at(plant, parameters);
}

Skeleton track_skeleton(const Plant& plant) {
  std::vector<std::vector<double>> parameters;
  for (const Branch& branch : plant.branches) {
    parameters.push_back(control_parameters(branch));
    if (branch.parent >= 0) parameters.back().erase(parameters.back().begin());
  }
  Skeleton skeleton = axes_at(plant, parameters);
  for (std::size_t index = 0; index < plant.branches.size(); ++index) {
    const Branch& branch = plant.branches[index];
    const int skipped = branch.parent >= 0 ? 1 : 0;
    skeleton.axes[index].points.assign(branch.points.begin() + skipped, branch.points.end());
    skeleton.axes[index].vertices.assign(branch.tracks.begin() + skipped, branch.tracks.end());
  }
  return skeleton;
}

Mesh centre_line_mesh(const Plant& plant, double flatness) {
  Skeleton skeleton = sampled_skeleton(plant, flatness);
  Mesh mesh{.up = plant.up};
  for (Axis& axis : skeleton.axes) {
    for (const Vec3 point : axis.points) {
      axis.vertices.push_back(static_cast<std::uint32_t>(mesh.vertices.size()));
      mesh.vertices.push_back(point);
    }
  }
  mesh.lines = edges_of(skeleton);
  return mesh;
}

Mesh track_mesh(const Plant& plant) {
  Mesh mesh{.lines = edges_of(track_skeleton(plant)), .up = plant.up};
  for (const Point point : rest_pose(plant)) mesh.vertices.push_back(to_vec(point));
  return mesh;
}

}  // namespace aspen
