#include "codec/encode/plant_encoder.h"

#include <map>
#include <queue>
#include <string>
#include <tuple>

#include "aspen/authoring/error.h"
#include "codec/container/tiers.h"
#include "codec/encode/plant_fit.h"
#include "codec/plant/plant_decoder.h"

namespace aspen {
namespace {

/// The order in which axes are sent.
struct Schedule {
  std::vector<std::uint32_t> axes;
  std::vector<std::uint32_t> tier_ends;
};

/// Each axis's silhouette with that of all that it bears. A stout one counts as at least as long as a limb of
/// its girth would be, and no child outranks its parent.
std::vector<double> importances(const std::vector<FittedBranch>& fitted) {
  constexpr double radii_in_length = 150;
  std::vector<double> areas(fitted.size());
  std::vector<double> ranks(fitted.size());
  for (std::size_t i = fitted.size(); i-- > 0;) {
    const std::vector<Vec3>& points = fitted[i].branch.points;
    const double radius = fitted[i].samples[fitted[i].samples.size() / 2].radius;
    for (std::size_t k = 1; k < points.size(); ++k) areas[i] += distance(points[k - 1], points[k]) * radius;
    ranks[i] = std::max({ranks[i], areas[i], radii_in_length * std::pow(fitted[i].samples[0].radius, 2)});
    if (i == 0) continue;
    const std::int32_t parent = fitted[i].code.instance.parent;
    areas[parent] += areas[i];
    ranks[parent] = std::max(ranks[parent], ranks[i]);
  }
  return ranks;
}

/// Tiers go by importance. Inside one, branches go by parent and place, which makes those cheap to say.
Schedule make_schedule(const std::vector<FittedBranch>& fitted, std::size_t track_count) {
  const std::vector<double> importance = importances(fitted);
  std::vector<std::uint32_t> ranked(fitted.size());
  std::iota(ranked.begin(), ranked.end(), 0);
  std::stable_sort(ranked.begin(), ranked.end(),
                   [&](auto a, auto b) { return importance[a] > importance[b]; });

  Schedule schedule;
  std::vector<std::uint32_t> positions(fitted.size(), UINT32_MAX);
  std::vector<std::vector<std::uint32_t>> waiting(fitted.size());
  using Entry = std::tuple<std::uint32_t, std::uint32_t, std::uint32_t, std::uint32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> ready;
  const auto make_ready = [&](std::uint32_t axis) {
    const Instance& instance = fitted[axis].code.instance;
    ready.emplace(axis == 0 ? 0 : positions[instance.parent], instance.piece, instance.fraction, axis);
  };
  for (std::size_t next = 0; next < ranked.size();) {
    const std::size_t wanted = tier_size(schedule.tier_ends.size(), track_count);
    for (std::size_t tracks = 0; next < ranked.size() && tracks < wanted; ++next) {
      const std::uint32_t axis = ranked[next];
      const Instance& instance = fitted[axis].code.instance;
      tracks += own_point_count(instance.degrees);
      if (axis == 0 || positions[instance.parent] != UINT32_MAX) {
        make_ready(axis);
      } else {
        waiting[instance.parent].push_back(axis);
      }
    }
    while (!ready.empty()) {
      const std::uint32_t axis = std::get<3>(ready.top());
      ready.pop();
      positions[axis] = schedule.axes.size();
      schedule.axes.push_back(axis);
      for (const std::uint32_t child : waiting[axis]) make_ready(child);
    }
    schedule.tier_ends.push_back(schedule.axes.size());
  }
  return schedule;
}

std::vector<BranchCode> scheduled_codes(const Skeleton& skeleton, const std::vector<FittedBranch>& fitted,
                                        const Schedule& schedule, bool keeps_points) {
  std::vector<std::int32_t> positions(fitted.size());
  std::vector<BranchCode> codes;
  for (const std::uint32_t axis : schedule.axes) {
    positions[axis] = static_cast<std::int32_t>(codes.size());
    Instance& instance = codes.emplace_back(fitted[axis].code).instance;
    if (axis > 0) {
      instance.parent = positions[instance.parent];
      instance.tracks.push_back(no_track);
    }
    const std::vector<std::uint32_t>& vertices = skeleton.axes[axis].vertices;
    if (keeps_points) instance.tracks.insert(instance.tracks.end(), vertices.begin(), vertices.end());
  }
  return codes;
}

BranchModel mean_form(const std::vector<const BranchCode*>& members) {
  BranchModel model{members[0]->instance.degrees};
  const auto pieces = static_cast<double>(model.degrees.size());
  std::vector<double> straight;
  for (std::size_t piece = 0; piece < model.degrees.size(); ++piece) {
    straight.resize(straight.size() + model.degrees[piece]);
    straight.back() = (piece + 1.0) / pieces;
  }
  for (std::size_t i = 0; i + 1 < straight.size(); ++i) {
    Vec3 sum;
    double total_length = 1;
    for (const BranchCode* member : members) {
      sum += to_vec(member->details.points[i]) - Vec3{0, 0, straight[i] * member->instance.length};
      total_length += member->instance.length;
    }
    model.points.push_back(nearest_lattice_point(sum / (total_length * BranchModel::unit)));
  }
  return model;
}

TierStart describe_tier(std::span<const BranchCode> codes) {
  const auto median = [&](auto field) {
    std::vector<std::int64_t> values;
    for (const BranchCode& code : codes) values.push_back(code.instance.*field);
    std::nth_element(values.begin(), values.begin() + values.size() / 2, values.end());
    return values[values.size() / 2];
  };
  return {static_cast<std::uint32_t>(codes.size()), shape_table::size_class(median(&Instance::length)),
          static_cast<std::int32_t>(median(&Instance::radius))};
}

struct Written {
  std::vector<Section> sections;  ///< The models, and then each tier's instances and details.
  PlantModel model;
  SymbolCounts counts;
  std::size_t size = 0;
};

Written write_sections(const Header& header, const Pool* pool, PlantModel model,
                       std::vector<BranchCode>& codes, std::span<const std::uint32_t> tier_ends) {
  std::vector<SymbolWriter> symbols(1 + 2 * tier_ends.size());
  std::vector<Section> sections{{{SectionKind::branch_models}}};
  code_model(symbols[0], part_of(pool, &Pool::groups), model);
  std::uint32_t track_count = 0;
  for (std::uint32_t tier = 0, first = 0; tier < tier_ends.size(); first = tier_ends[tier++]) {
    SymbolWriter& instances = symbols[1 + 2 * tier];
    SymbolWriter& details = symbols[2 + 2 * tier];
    TierStart start = describe_tier(std::span(codes).subspan(first, tier_ends[tier] - first));
    code_tier_start(instances, start);
    for (std::uint32_t i = first; i < tier_ends[tier]; ++i) {
      const Instance* previous = i == first ? nullptr : &codes[i - 1].instance;
      code_instance(instances, header, model, start, std::span(codes).first(i), previous, track_count,
                    codes[i].instance);
      code_points(details, model, codes[i].instance, codes[i].details.points);
      code_radii(details, codes[i].instance, codes[i].details);
    }
    const SectionId before = tier == 0 ? sections[0].id : SectionId{SectionKind::instances, tier - 1};
    sections.push_back({{SectionKind::instances, tier}, {}, {before}});
    sections.push_back({{SectionKind::details, tier}, {}, {{SectionKind::instances, tier}}});
  }
  SymbolCounts counts = count_symbols(symbols, shape_table::count);
  const Codebook codebook = make_codebook(counts, part_of(pool, &Pool::shape));
  std::size_t size = 0;
  for (std::size_t i = 0; i < sections.size(); ++i) {
    BitWriter writer;
    if (i == 0) write_codebook(codebook, writer, part_of(pool, &Pool::shape));
    symbols[i].write(codebook, writer);
    sections[i].bytes = writer.finish();
    size += sections[i].bytes.size();
  }
  return {std::move(sections), std::move(model), std::move(counts), size};
}

/// Gives each section the error that it removes. A missing branch counts as lying at its start, and more:
/// however short it is, it leaves a gap in the crown.
void add_gains(const Header& header, const PlantModel& model, const std::vector<BranchCode>& codes,
               const std::vector<FittedBranch>& fitted, const Schedule& schedule,
               std::vector<Section>& sections) {
  const double gap = distance(to_vec(header.low), to_vec(header.high)) / 100;
  for (std::uint32_t tier = 0, i = 0; tier < schedule.tier_ends.size(); ++tier) {
    std::array<double, 2> gains{};
    for (; i < schedule.tier_ends[tier]; ++i) {
      const FittedBranch& exact = fitted[schedule.axes[i]];
      const Vec3 start = exact.branch.points[0];
      const Branch rough = place_branch({codes[i].instance, modelled_details(model, codes[i].instance)},
                                        start, exact.frame, model.step);
      for (std::size_t k = 0; k < rough.points.size(); ++k) {
        gains[0] += std::pow(distance(exact.branch.points[k], start) + gap, 2);
        gains[1] += std::pow(distance(exact.branch.points[k], rough.points[k]), 2);
      }
    }
    for (std::size_t part = 0; part < 2; ++part) {
      Section& section = sections[1 + 2 * tier + part];
      section.milestones.push_back(
          {section.bytes.size(), gains[part], tier < opening_tiers ? opening_stage : main_stage});
    }
  }
}

/// Decodes the sections as a client would, and measures the result against the input.
void decode_and_measure(const Skeleton& skeleton, const Header& header, const Pool* pool,
                        const std::vector<FittedBranch>& fitted, const Schedule& schedule,
                        EncodedPlant& encoded) {
  SectionStore store;
  for (const Section& section : encoded.sections)
    store.add({.section = section.id, .last = true, .payload = section.bytes});
  PlantDecoder decoder;
  if (!decoder.update(header, store, pool) || !decoder.complete(header)) {
    throw Error("the plant has more branches, points or radii than a stream can hold");
  }
  encoded.plant = decoder.plant();
  for (std::size_t i = 0; i < schedule.axes.size(); ++i) {
    const Branch& branch = encoded.plant.branches[i];
    const Axis& axis = skeleton.axes[schedule.axes[i]];
    for (std::size_t k = 0; k < axis.points.size(); ++k) {
      const Vec3 point = axis.points[k] - header.origin;
      const RadiusKnot& sample = fitted[schedule.axes[i]].samples[k];
      const double error = distance(point_at(branch, fitted[schedule.axes[i]].passes[k]), point);
      encoded.shape_error = std::max(encoded.shape_error, error);
      encoded.radius_error =
          std::max(encoded.radius_error, std::abs(radius_at(branch, sample.parameter) / sample.radius - 1));
    }
  }
}

}  // namespace

std::vector<BranchModel> make_groups(const std::vector<BranchCode>& codes) {
  // A smaller group, or one of longer branches, costs more to describe than it saves.
  constexpr std::size_t fewest_members = 20;
  constexpr std::size_t most_pieces = 16;
  std::map<std::string, std::vector<const BranchCode*>> alike;
  for (const BranchCode& code : codes)
    alike[{code.instance.degrees.begin(), code.instance.degrees.end()}].push_back(&code);
  std::vector<std::vector<const BranchCode*>> groups;
  for (auto& [degrees, members] : alike) {
    if (members.size() >= fewest_members && degrees.size() <= most_pieces)
      groups.push_back(std::move(members));
  }
  std::stable_sort(groups.begin(), groups.end(),
                   [](const auto& a, const auto& b) { return a.size() > b.size(); });
  groups.resize(std::min<std::size_t>(groups.size(), PlantModel::most_groups));
  std::vector<BranchModel> models(groups.size());
  std::transform(groups.begin(), groups.end(), models.begin(), mean_form);
  return models;
}

EncodedPlant encode_branches(const Skeleton& skeleton, double tolerance, unsigned threads, Pooling pooling,
                             Header& header) {
  PlantModel model{lattice_step(tolerance), to_point(skeleton.axes[0].points[0] - header.origin)};
  const std::vector<FittedBranch> fitted = fit_plant(skeleton, header, model.base, tolerance, threads);
  std::size_t track_count = 1;
  for (const FittedBranch& branch : fitted) track_count += own_point_count(branch.code.instance.degrees);
  if (track_count > most_tracks) throw Error("the plant needs more control points than a stream can hold");
  const Schedule schedule = make_schedule(fitted, track_count);
  header.branch_count = fitted.size();
  header.track_count = track_count;
  header.tier_count = schedule.tier_ends.size();

  std::vector<BranchCode> codes = scheduled_codes(skeleton, fitted, schedule, header.keeps_points);
  std::vector<std::vector<BranchModel>> choices{make_groups(codes)};
  if (pooling.pool != nullptr) choices.push_back(pooling.pool->groups);
  Written best{.size = SIZE_MAX};
  for (const std::vector<BranchModel>& groups : choices) {
    model.groups = groups;
    for (model.momentum = 0; model.momentum <= PlantModel::full_momentum; ++model.momentum) {
      Written written = write_sections(header, pooling.pool, model, codes, schedule.tier_ends);
      if (written.size < best.size) best = std::move(written);
    }
  }
  EncodedPlant encoded{.sections = std::move(best.sections), .tier_ends = schedule.tier_ends};
  add_gains(header, best.model, codes, fitted, schedule, encoded.sections);
  decode_and_measure(skeleton, header, pooling.pool, fitted, schedule, encoded);
  if (pooling.tally != nullptr)
    *pooling.tally = {.shape = std::move(best.counts), .branches = std::move(codes)};
  return encoded;
}

}  // namespace aspen
