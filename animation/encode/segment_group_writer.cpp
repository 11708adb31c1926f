#include "animation/encode/segment_group_writer.h"

#include <random>

#include "animation/segment_group_layout.h"
#include "codec/container/importance.h"

namespace aspen {
namespace {

/// For each node, the squared error over all tracks that a unit error in it causes, on each of its axes.
/// Random probes, passed back through the predictors, estimate that for all nodes at once.
std::vector<Vec3> influences(const TrackGraph& graph, const FittedSegmentGroup& segment_group) {
  constexpr std::size_t probe_count = 8;
  std::vector<std::array<Vec3, probe_count>> probes(graph.nodes.size());
  // Probes can cancel on an axis, and a coefficient group with no gain would be taken for empty and its
  // frames for final.
  constexpr double least = 1e-9;
  std::vector<Vec3> sums(graph.nodes.size(), {least, least, least});
  const Vec3 lean = lean_direction(segment_group.lean);
  const auto transposed = [](const Matrix& m, Vec3 v) {
    return Vec3{dot({m[0], m[1], m[2]}, v), dot({m[3], m[4], m[5]}, v), dot({m[6], m[7], m[8]}, v)};
  };
  std::mt19937 random(1);
  const auto sign = [&] { return random() % 2 == 0 ? 1.0 : -1.0; };
  Terms terms;
  for (std::uint32_t node = graph.nodes.size() - 1; node > TrackGraph::ground; --node) {
    make_terms(graph, node, segment_group.predictors[node], terms);
    const Matrix axes = residual_axes(graph.frame(node, lean), segment_group.predictors[node]);
    for (std::size_t i = 0; i < probe_count; ++i) {
      const Vec3 probe =
          probes[node][i] + (graph.nodes[node].track == no_track ? Vec3{} : Vec3{sign(), sign(), sign()});
      const Vec3 local = transposed(axes, probe);
      sums[node] += Vec3{local.x * local.x, local.y * local.y, local.z * local.z} / probe_count;
      for (const ScalarTerm& term : terms.scalars) probes[term.node][i] += probe * term.weight;
      for (const MatrixTerm& term : terms.matrices) {
        probes[term.to][i] += transposed(term.matrix, probe);
        probes[term.from][i] -= transposed(term.matrix, probe);
      }
    }
  }
  return sums;
}

/// `sizes` has the end of the track headers and then of each coefficient group.
std::vector<Milestone> make_milestones(const Header& header, std::uint32_t segment, const GroupPlan& plan,
                                       std::span<const double> gains, std::span<const std::size_t> sizes,
                                       Order order, bool opens) {
  const std::uint32_t first_frame = segment * header.segment_frames;
  const double worth =
      std::pow(header.motion_tolerance, 2) / header.frame_count * weight_in_file(header, segment);
  const auto pass = [&](std::size_t place) {
    return pass_of(plan.entries[place].group, plan.level_count(), header.layer_starts);
  };
  std::vector<Milestone> milestones(plan.entries.size());
  std::uint32_t final_frames = frames_in_segment(header, segment);
  for (std::size_t place = milestones.size(); place-- > 0;) {
    const CoefficientGroup& group = plan.entries[place].group;
    const std::uint32_t stage = order == Order::depth_first    ? main_stage + 1 + first_frame + group.due
                                : order == Order::coarse_first ? main_stage + 1 + pass(place)
                                : opens && pass(place) == 0    ? opening_stage
                                                               : main_stage;
    milestones[place] = {sizes[place + 1], gains[place] * worth, stage, final_frames,
                         place + 1 < milestones.size() && pass(place + 1) != pass(place)};
    if (gains[place] > 0) final_frames = std::min(final_frames, group.due);
  }
  return milestones;
}

std::vector<SectionId> predictor_needs(const Header& header, std::uint32_t segment_group,
                                       std::uint32_t tier) {
  const SectionId shape = header.subject == Subject::plant ? SectionId{SectionKind::details, tier}
                          : header.channel_count > 0       ? SectionId{SectionKind::rig}
                                                           : SectionId{SectionKind::vertices};
  return {shape, tier == 0 ? segment_group_id(header, segment_group)
                           : predictors_id(header, segment_group, tier - 1)};
}

/// Moves the leading bits of a track's residual into a base layer. Each track goes there so finely that its
/// errors, with all that they cause in other tracks, count the same.
LayerTrack take_base_layer(LayerTrack& track, const GroupPlan& plan) {
  // In tolerances, for a track that predicts no other. Base layers then come to a twentieth of a plant's
  // motion.
  constexpr double base_step = 80;
  constexpr double rounding = 0.35;
  Residual& rest = track.residual;
  const double influence = (track.influence.x + track.influence.y + track.influence.z) / 3;
  const double doublings = std::log2(base_step / step_size(rest.track_header.step) / std::sqrt(influence));
  LayerTrack in_base_layer = track;
  Residual& base_layer = in_base_layer.residual;
  base_layer.track_header.shift =
      doublings > 0
          ? static_cast<std::uint8_t>(std::lround(std::min<double>(doublings, TrackHeader::largest_shift)))
          : 0;
  const std::int32_t unit = 1 << base_layer.track_header.shift;
  double energy = 0;
  for (std::vector<std::int32_t>& values : base_layer.values) {
    for (std::int32_t& value : values) {
      value =
          static_cast<std::int32_t>(static_cast<double>(value) / unit + (value < 0 ? -rounding : rounding));
      energy += 1.0 * value * value;
    }
  }
  // A coefficient or two do not repay a track header.
  if (energy <= 2) base_layer = {};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t i = 0; i < base_layer.values[axis].size(); ++i)
      rest.values[axis][i] -= base_layer.values[axis][i] * unit;
  }
  trim(base_layer, plan.extent_sizes);
  trim(rest, plan.extent_sizes);
  track.base_layer = base_layer.track_header;
  return in_base_layer;
}

}  // namespace

std::vector<Section> write_segment_group(const Header& header, const TrackGraph& graph, std::uint32_t index,
                                         FittedSegmentGroup segment_group, Order order, Pooling pooling) {
  const std::vector<Vec3> influence = influences(graph, segment_group);
  // In the order of the sections, with the classes in the place of the segment group's start.
  std::vector<SymbolWriter> symbols(1);
  std::vector<LayerWriter> base_layers;
  std::vector<LayerWriter> layers;
  for (std::uint32_t tier = 0; tier < header.tier_count; ++tier) {
    for (FittedSegmentGroup::Segment& segment : segment_group.segments) {
      std::vector<LayerTrack> in_base_layer;
      std::vector<LayerTrack> tracks;
      for (std::uint32_t node = graph.tier_start(tier); node < graph.tier_ends[tier]; ++node) {
        if (graph.nodes[node].track == no_track) continue;
        tracks.push_back({std::move(segment.residuals[node]), {}, graph.nodes[node].role, influence[node]});
        if (header.has_drafts) in_base_layer.push_back(take_base_layer(tracks.back(), segment.plan));
      }
      if (header.has_drafts) base_layers.emplace_back(segment.plan, std::move(in_base_layer), true);
      layers.emplace_back(segment.plan, std::move(tracks), false);
    }
  }
  SegmentGroupStart start{std::vector<std::uint32_t>(segment_group.segments.size()), segment_group.lean,
                          choose_classes(base_layers), choose_classes(layers)};
  const std::uint32_t level_count = segment_group.segments[0].plan.level_count();
  code_group_classes(symbols[0], header.has_drafts ? level_count : 0, start.base_classes);
  code_group_classes(symbols[0], level_count, start.enhancement_classes);
  for (std::uint32_t tier = 0, enhancement_layer = 0; tier < header.tier_count; ++tier) {
    symbols.emplace_back();
    for (std::uint32_t node = graph.tier_start(tier); node < graph.tier_ends[tier]; ++node) {
      if (graph.nodes[node].track != no_track)
        code_predictor(symbols.back(), graph, node, segment_group.predictors[node]);
    }
    for (std::size_t i = 0; i < segment_group.segments.size(); ++i, ++enhancement_layer) {
      if (header.has_drafts) base_layers[enhancement_layer].write(start.base_classes, symbols.emplace_back());
      layers[enhancement_layer].write(start.enhancement_classes, symbols.emplace_back());
    }
  }
  const SymbolCounts counts = count_symbols(symbols, motion_table::count);
  if (pooling.tally != nullptr) add_counts(counts, pooling.tally->motion);
  const Codebook* pooled = part_of(pooling.pool, &Pool::motion);
  start.codebook = make_codebook(counts, pooled);

  std::vector<Section> sections{{segment_group_id(header, index)}};
  const auto add_section = [&](SectionId id, std::vector<SectionId> needs) {
    BitWriter writer;
    std::vector<std::size_t> sizes = symbols[sections.size()].write(start.codebook, writer);
    sections.push_back({id, writer.finish(), std::move(needs)});
    return sizes;
  };
  for (std::uint32_t tier = 0, enhancement_layer = 0; tier < header.tier_count; ++tier) {
    add_section(predictors_id(header, index, tier), predictor_needs(header, index, tier));
    for (std::uint32_t i = 0; i < segment_group.segments.size(); ++i, ++enhancement_layer) {
      const std::uint32_t segment = index * header.reel_segments + i;
      const auto add_groups = [&](SectionId id, SectionId need, const LayerWriter& writer) {
        const std::vector<std::size_t> sizes = add_section(id, {need});
        const bool opens =
            id.kind == SectionKind::base_layer && (segment == 0 ? tier <= 1 : index == 0 && tier == 0);
        sections.back().milestones = make_milestones(header, segment, segment_group.segments[i].plan,
                                                     writer.gains(), sizes, order, opens);
        start.segment_bytes[i] += sections.back().bytes.size();
      };
      if (header.has_drafts)
        add_groups(base_layer_id(header, segment, tier), predictors_id(header, index, tier),
                   base_layers[enhancement_layer]);
      add_groups(enhancement_layer_id(header, segment, tier),
                 header.has_drafts ? sections.back().id : predictors_id(header, index, tier),
                 layers[enhancement_layer]);
    }
  }
  sections[0].bytes = write_segment_group_start(start, symbols[0], pooled);
  return sections;
}

}  // namespace aspen
