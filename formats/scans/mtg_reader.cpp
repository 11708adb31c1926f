#include "formats/scans/mtg_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "aspen/authoring/error.h"
#include "codec/encode/format_length.h"
#include "formats/scans/dressing_file.h"
#include "formats/scans/finish_plant.h"
#include "formats/scans/mtg_entities.h"
#include "formats/text/units.h"
#include "plants/measures.h"

namespace aspen {
namespace {

/// No trunk is thicker than this share of its plant's size, so larger diameters are in a smaller unit.
constexpr double stoutest_stem = 0.1;

/// For each entity, the one that it grows from. That is the one before it in its name, except that a
/// successor of a coarse entity grows from that entity's last component.
std::vector<std::int32_t> bearers_of(const std::vector<MtgEntity>& entities) {
  std::vector<std::int32_t> component(entities.size(), -1);
  std::vector<std::int32_t> successor(entities.size(), -1);
  std::vector<std::int32_t> bearers(entities.size());
  for (auto i = static_cast<std::int32_t>(entities.size()); i-- > 0;) {
    const MtgEntity& entity = entities[i];
    bearers[i] = entity.previous;
    if (entity.previous >= 0 && entity.relation == '/') component[entity.previous] = i;
    if (entity.relation == '<') successor[entity.previous] = i;
  }
  for (std::size_t i = 0; i < entities.size(); ++i) {
    if (entities[i].relation != '<') continue;
    const int scale = entities[bearers[i]].scale;
    for (std::int32_t next = component[bearers[i]]; next >= 0 && entities[next].scale > scale;) {
      bearers[i] = next;
      const bool goes_on = successor[next] >= 0 && entities[successor[next]].scale > scale;
      next = goes_on ? successor[next] : component[next];
    }
  }
  return bearers;
}

/// Where an entity stands among the nodes, which are the entities that have coordinates.
struct Standing {
  std::int32_t node = -1;   ///< Its own, or the nearest below it.
  bool branched = false;    ///< An axis starts between that node and the entity.
  bool skipped = false;     ///< Unmeasured wood lies between that node and where that axis starts.
  std::int32_t plant = -1;  ///< The entity that its name starts with.
};

std::vector<Node> entity_nodes(const MtgEntities& mtg, const std::string& name, Notes& notes) {
  const std::vector<std::int32_t> bearers = bearers_of(mtg.entities);
  std::vector<Standing> standings(bearers.size());
  std::vector<Node> nodes;
  std::vector<std::int32_t> borne_beyond_parent;
  std::int32_t first_plant = -1;
  bool other_plants = false;
  const bool has_scales = std::ranges::any_of(
      mtg.entities, [](const MtgEntity& entity) { return entity.scale > 0 && entity.position; });
  const auto place = [&](std::int32_t index) {
    const MtgEntity& entity = mtg.entities[index];
    const bool starts_plant = bearers[index] < 0 || (has_scales && mtg.entities[bearers[index]].scale == 0);
    Standing standing = starts_plant ? Standing{.plant = index} : standings[bearers[index]];
    standing.branched = standing.branched || entity.relation == '+';
    // A scene's own position is not a plant's.
    const bool is_measured = entity.position && (entity.scale > 0 || !has_scales);
    if (is_measured && first_plant < 0) first_plant = standing.plant;
    if (!is_measured) {
      standing.skipped = standing.skipped || !standing.branched;
    } else if (standing.plant != first_plant) {
      other_plants = true;
    } else {
      const auto node = static_cast<std::int32_t>(nodes.size());
      if (standing.branched && standing.skipped && standing.node >= 0) borne_beyond_parent.push_back(node);
      nodes.push_back({*entity.position, entity.thickness / (mtg.holds_radii ? 1 : 2), standing.node, 0,
                       standing.branched ? Link::lateral : Link::successor});
      standing = {.node = node, .plant = standing.plant};
    }
    standings[index] = standing;
  };
  // Components may be listed after the successor that grows from them.
  std::vector<std::int32_t> waiting;
  for (std::int32_t i = 0; i < std::ssize(bearers); ++i) {
    for (auto at = i; at >= 0 && standings[at].plant < 0; at = bearers[at]) waiting.push_back(at);
    for (; !waiting.empty(); waiting.pop_back()) place(waiting.back());
  }
  if (nodes.empty()) throw Error(name + ": no entity has coordinates in the columns XX, YY and ZZ");
  if (other_plants) notes.push_back(name + ": it holds several plants, and only the first is read");

  // A lateral of an unmeasured internode goes where the measured stretch around it comes nearest.
  std::vector<std::int32_t> successor(nodes.size(), -1);
  for (std::int32_t i = 0; i < std::ssize(nodes); ++i) {
    if (nodes[i].parent >= 0 && nodes[i].link == Link::successor) successor[nodes[i].parent] = i;
  }
  for (const std::int32_t index : borne_beyond_parent) {
    Node& node = nodes[index];
    const std::int32_t above = successor[node.parent];
    if (above < 0) continue;
    node.setback = nearest_share(nodes[above].position, nodes[node.parent].position, node.position);
    node.parent = above;
  }
  return nodes;
}

/// The median, or zero where no tip was measured.
double tip_diameter(const Skeleton& skeleton) {
  std::vector<double> diameters;
  for (const Axis& axis : skeleton.axes) {
    if (axis.radii.back() > 0) diameters.push_back(2 * axis.radii.back());
  }
  std::sort(diameters.begin(), diameters.end());
  return diameters.empty() ? 0 : diameters[diameters.size() / 2];
}

double largest_diameter(const Skeleton& skeleton) {
  double largest = 0;
  for (const Axis& axis : skeleton.axes) largest = std::max(largest, 2 * std::ranges::max(axis.radii));
  return largest;
}

/// The unit of the diameters against that of the coordinates. The path is empty where it was inferred.
DressingFile diameter_scale(const std::filesystem::path& path, const Skeleton& skeleton) {
  if (const auto own = own_dressing(path)) return read_dressing(*own);
  const double excess = largest_diameter(skeleton) / (stoutest_stem * extent(skeleton));
  if (excess <= 1 || !std::isfinite(excess)) return {};
  // A file under another name may belong to another plant, so it is trusted only where one is needed.
  if (const auto shared = shared_dressing(path)) {
    if (DressingFile dressing = read_dressing(*shared); dressing.diameters_per_length >= excess)
      return dressing;
  }
  return {{}, std::pow(10, std::ceil(std::log10(excess)))};
}

/// An entity's coordinates are its top, so the first one's wood is known only if a coarser entity gives its
/// base. That shows where the plant starts a little above the origin.
void note_missing_base(const MtgEntities& mtg, const Skeleton& skeleton, double unit, const std::string& name,
                       Notes& notes) {
  const auto first = std::ranges::find_if(
      mtg.entities, [](const MtgEntity& entity) { return entity.scale > 0 && entity.position; });
  const auto is_finer = [&](const MtgEntity& entity) {
    return entity.position && entity.scale > first->scale;
  };
  if (first == mtg.entities.end() || std::any_of(first, mtg.entities.end(), is_finer)) return;
  const double height = dot(*first->position, direction(skeleton.up));
  if (height <= extent(skeleton) / 100 || height > 2 * extent(skeleton) ||
      length(*first->position) > 2 * height)
    return;
  notes.push_back(
      fmt::format("{}: its first segment has a top, {} up, and no base, so it is left out; give the entity "
                  "that holds it coordinates",
                  name, format_length(height * unit)));
}

}  // namespace

Skeleton read_mtg(const std::filesystem::path& path, const ReadOptions& options, Notes& notes) {
  TextFile file(path);
  const MtgEntities mtg = read_mtg_entities(file);
  file.finish(notes);
  std::vector<Node> nodes = entity_nodes(mtg, file.name(), notes);
  const Mending mending = attach_loose_pieces(nodes, 0);
  Skeleton skeleton{.axes = gather_axes(nodes, 0, false), .up = options.up.value_or(Up::z)};

  // A dressing file speaks of diameters only. Radii come from scanners, in the unit of the coordinates.
  const bool measured = largest_diameter(skeleton) > 0;
  const bool scaled = measured && !mtg.holds_radii && !options.diameter_unit;
  DressingFile dressing = scaled ? diameter_scale(path, skeleton) : DressingFile{};
  const double tip = options.diameter_unit ? 0 : tip_diameter(skeleton) / dressing.diameters_per_length;
  const double unit = options.unit.value_or(infer_plant_unit(extent(skeleton), tip));
  if (!options.diameter_unit && dressing.path.empty() && dressing.diameters_per_length == 1)
    dressing.diameters_per_length =
        unit / infer_radius_unit(largest_diameter(skeleton) / 2, unit, extent(skeleton) * unit);
  const double diameter_unit = options.diameter_unit.value_or(unit / dressing.diameters_per_length);
  if (!options.unit) {
    notes.push_back(fmt::format(
        "{}: taking coordinates to be in {}, for a height of {}; --units overrides", file.name(),
        format_unit(unit), format_length(unit * dot(box_around(skeleton).size(), direction(skeleton.up)))));
  }
  if (dressing.diameters_per_length != 1) {
    notes.push_back(fmt::format("{}: taking diameters to be in {}, {}; --diameter-units overrides",
                                file.name(), format_unit(diameter_unit),
                                dressing.path.empty() ? "from the plant's proportions"
                                                      : "from " + dressing.path.filename().string()));
  }
  note_missing_base(mtg, skeleton, unit, file.name(), notes);
  finish_plant(skeleton, unit, diameter_unit, mending, file.name(), notes);
  return skeleton;
}

}  // namespace aspen
