#include "formats/vrml/scene.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "aspen/authoring/error.h"
#include "formats/io/text_file.h"

namespace aspen::vrml {
namespace {

constexpr std::pair<Kind, std::string_view> types[]{
    {Kind::inert,
     "Appearance AudioClip Background ColorInterpolator CylinderSensor DirectionalLight Fog FontStyle "
     "ImageTexture Material MovieTexture NavigationInfo NormalInterpolator PixelTexture PlaneSensor "
     "PointLight ProximitySensor Sound SphereSensor SpotLight TextureTransform TouchSensor VisibilitySensor "
     "WorldInfo BooleanFilter BooleanToggle BooleanTrigger BooleanSequencer IntegerSequencer IntegerTrigger "
     "TimeTrigger KeySensor MetadataSet MetadataString"},
    {Kind::group, "Group Anchor Billboard Collision StaticGroup CADAssembly CADLayer"},
    {Kind::transform, "Transform CADPart"},
    {Kind::choice, "Switch"},
    {Kind::detail_levels, "LOD"},
    {Kind::shape, "Shape"},
    {Kind::viewpoint, "Viewpoint"},
    {Kind::script, "Script"},
    {Kind::face_set, "IndexedFaceSet"},
    {Kind::line_set, "IndexedLineSet"},
    {Kind::point_set, "PointSet"},
    {Kind::triangle_set, "IndexedTriangleSet TriangleSet"},
    {Kind::box, "Box"},
    {Kind::cone, "Cone"},
    {Kind::cylinder, "Cylinder"},
    {Kind::sphere, "Sphere"},
    {Kind::elevation_grid, "ElevationGrid"},
    {Kind::extrusion, "Extrusion"},
    {Kind::coordinate, "Coordinate"},
    {Kind::texture_coordinate, "TextureCoordinate"},
    {Kind::colour, "Color"},
    {Kind::normal, "Normal"},
    {Kind::time_sensor, "TimeSensor"},
    {Kind::scalar_interpolator, "ScalarInterpolator"},
    {Kind::position_interpolator, "PositionInterpolator"},
    {Kind::orientation_interpolator, "OrientationInterpolator"},
    {Kind::coordinate_interpolator, "CoordinateInterpolator"},
    {Kind::coded,
     "CodedIndexedFaceSet CodedPositionInterpolator CodedOrientationInterpolator "
     "CodedCoordinateInterpolator"}};

}  // namespace

Kind kind_named(std::string_view type) {
  static const auto kinds = [] {
    std::map<std::string, Kind> by_name;
    for (const auto& [kind, names] : types) {
      for (const std::string_view name : split_words(names)) by_name[lower_case(name)] = kind;
    }
    return by_name;
  }();
  const auto found = kinds.find(lower_case(type));
  return found != kinds.end() ? found->second : Kind::unknown;
}

bool same_word(std::string_view a, std::string_view b) {
  return a.size() == b.size() && (a == b || lower_case(a) == lower_case(b));
}

const Field* Node::find(std::string_view name) const {
  const auto found = std::find_if(fields.rbegin(), fields.rend(),
                                  [&](const Field& field) { return same_word(field.name, name); });
  return found != fields.rend() ? &*found : nullptr;
}

std::string Scene::place(std::size_t offset) const {
  const auto line = std::upper_bound(line_starts.begin(), line_starts.end(), offset) - line_starts.begin();
  return fmt::format("{}, line {}", name, line);
}

void Scene::note_slips(Notes& notes) const {
  std::set<std::string_view> noted;
  for (const auto& [span, slip] : slips) {
    if (noted.insert(slip.cause).second)
      notes.push_back(fmt::format("{}: mended {}", place(span.first), slip.cause));
  }
}

void Scene::fail(std::size_t offset, std::string_view cause) const {
  throw Error(fmt::format("{}: {}", place(offset), cause));
}

std::span<const double> Scene::numbers(const Node& node, std::string_view field, std::size_t width) const {
  const Field* found = node.find(field);
  if (found == nullptr) return {};
  if (!found->strings.empty() || !found->nodes.empty())
    fail(found->span.begin, fmt::format("{} must hold numbers", field));
  if (found->numbers.size() % width != 0) {
    fail(found->span.begin, fmt::format("{} has {} numbers, which is not a multiple of {}", field,
                                        found->numbers.size(), width));
  }
  return found->numbers;
}

std::span<const double> Scene::exactly(const Node& node, std::string_view field, std::size_t count) const {
  const std::span<const double> values = numbers(node, field);
  if (const Field* found = node.find(field); found != nullptr && values.size() != count) {
    fail(found->span.begin,
         fmt::format(
             "{} takes {} and has {} numbers{}", field, count, values.size(),
             values.size() > count ? "; in VRML a comma separates numbers, and a point marks decimals" : ""));
  }
  return values;
}

double Scene::number(const Node& node, std::string_view field, double fallback) const {
  const std::span<const double> values = exactly(node, field, 1);
  return values.empty() ? fallback : values[0];
}

bool Scene::flag(const Node& node, std::string_view field, bool fallback) const {
  return number(node, field, fallback ? 1 : 0) != 0;
}

Vec3 Scene::vector(const Node& node, std::string_view field, Vec3 fallback) const {
  const std::span<const double> values = exactly(node, field, 3);
  return values.empty() ? fallback : Vec3{values[0], values[1], values[2]};
}

std::vector<Vec3> Scene::vectors(const Node& node, std::string_view field) const {
  const std::span<const double> values = numbers(node, field, 3);
  std::vector<Vec3> result(values.size() / 3);
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = {values[3 * i], values[3 * i + 1], values[3 * i + 2]};
  return result;
}

const Node* Scene::child(const Node& node, std::string_view field) const {
  const Field* found = node.find(field);
  if (found == nullptr) return nullptr;
  if (!found->numbers.empty() || !found->strings.empty() || found->nodes.size() > 1)
    fail(found->span.begin, fmt::format("{} must hold one node", field));
  return found->nodes.empty() ? nullptr : &nodes[found->nodes[0]];
}

std::span<const NodeId> Scene::children(const Node& node) {
  for (const std::string_view field : {"children", "choice", "level"}) {
    if (const Field* found = node.find(field)) return found->nodes;
  }
  return {};
}

std::vector<const Node*> Scene::senders(const Node& node, std::string_view input) const {
  std::vector<const Node*> found;
  for (const std::uint32_t route : node.routes_in) {
    if (same_word(routes[route].input, input)) found.push_back(&nodes[routes[route].from]);
  }
  return found;
}

}  // namespace aspen::vrml
