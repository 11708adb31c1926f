#include "animation/encode/segment_group_writer.h"

#include <random>

#include "animation/segment_group_layout.h"
#include "codec/container/importance.h"

namespace aspen {
namespace {

/// For each node, the squared error over all tracks that a unit error in it causes, on each of its axes.
/// Random probes, passed back through the predictors, estimate that for all nodes at once.
std::vector<Vec3> influences(const TrackGraph& graph, const FittedReel& reel) {
  constexpr std::size_t probe_count = 8;
  std::vector<std::array<Vec3, probe_count>> probes(graph.nodes.size());
  // Probes can cancel on an axis, and a cell with no gain would be taken for empty and its frames for final.
  constexpr double least = 1e-9;
  std::vector<Vec3> sums(graph.nodes.size(), {least, least, least});
  const Vec3 lean = lean_direction(reel.lean);
  const auto transposed = [](const Matrix& m, Vec3 v) {
    return Vec3{dot({m[0], m[1], m[2]}, v), dot({m[3], m[4], m[5]}, v), dot({m[6], m[7], m[8]}, v)};
  };
  std::mt19937 random(1);
  const auto sign = [&] { return random() % 2 == 0 ? 1.0 : -1.0; };
  Terms terms;
  for (std::uint32_t node = graph.nodes.size() - 1; node > TrackGraph::ground; --node) {
    make_terms(graph, node, reel.predictors[node], terms);
    const Matrix axes = residual_axes(graph.frame(node, lean), reel.predictors[node]);
    for (std::size_t i = 0; i < probe_count; ++i) {
      const Vec3 probe =
          probes[node][i] + (graph.nodes[node].track == no_track ? Vec3{} : Vec3{sign(), sign(), sign()});
      const Vec3 local = transposed(axes, probe);
      sums[node] += Vec3{local.x * local.x, local.y * local.y, local.z * local.z} / probe_count;
      for (const Share& share : terms.shares) probes[share.node][i] += probe * share.weight;
      for (const Lever& lever : terms.levers) {
        probes[lever.to][i] += transposed(lever.matrix, probe);
        probes[lever.from][i] -= transposed(lever.matrix, probe);
      }
    }
  }
  return sums;
}

/// `sizes` has the end of the outlines and then of each cell.
std::vector<Milestone> make_milestones(const Header& header, std::uint32_t segment, const CellPlan& plan,
                                       std::span<const double> gains, std::span<const std::size_t> sizes,
                                       Order order, bool opens) {
  const std::uint32_t first_frame = segment * header.segment_frames;
  const double worth =
      std::pow(header.motion_tolerance, 2) / header.frame_count * weight_in_file(header, segment);
  const auto layer = [&](std::size_t place) {
    return layer_of(plan.entries[place].cell, plan.level_count(), header.layer_starts);
  };
  std::vector<Milestone> milestones(plan.entries.size());
  std::uint32_t final_frames = frames_in_segment(header, segment);
  for (std::size_t place = milestones.size(); place-- > 0;) {
    const Cell& cell = plan.entries[place].cell;
    const std::uint32_t stage = order == Order::depth_first    ? main_stage + 1 + first_frame + cell.due
                                : order == Order::coarse_first ? main_stage + 1 + layer(place)
                                : opens && layer(place) == 0   ? opening_stage
                                                               : main_stage;
    milestones[place] = {sizes[place + 1], gains[place] * worth, stage, final_frames,
                         place + 1 < milestones.size() && layer(place + 1) != layer(place)};
    if (gains[place] > 0) final_frames = std::min(final_frames, cell.due);
  }
  return milestones;
}

std::vector<SectionId> predictor_needs(const Header& header, std::uint32_t reel, std::uint32_t tier) {
  const SectionId shape = header.subject == Subject::plant ? SectionId{SectionKind::details, tier}
                                                           : SectionId{SectionKind::vertices};
  return {shape, tier == 0 ? SectionId{SectionKind::reel, reel} : predictors_id(header, reel, tier - 1)};
}

/// Moves the leading bits of a track's residual into a draft. Each track is drafted so finely that its
/// errors, with all that they cause in other tracks, count the same.
StrandTrack take_draft(StrandTrack& track, const CellPlan& plan) {
  // In tolerances, for a track that predicts no other. Drafts then come to a twentieth of a plant's motion.
  constexpr double draft_step = 80;
  constexpr double rounding = 0.35;
  Residual& rest = track.residual;
  const double influence = (track.influence.x + track.influence.y + track.influence.z) / 3;
  const double doublings = std::log2(draft_step / step_size(rest.outline.step) / std::sqrt(influence));
  StrandTrack drafted = track;
  Residual& draft = drafted.residual;
  draft.outline.shift =
      doublings > 0
          ? static_cast<std::uint8_t>(std::lround(std::min<double>(doublings, Outline::largest_shift)))
          : 0;
  const std::int32_t unit = 1 << draft.outline.shift;
  double energy = 0;
  for (std::vector<std::int32_t>& values : draft.values) {
    for (std::int32_t& value : values) {
      value =
          static_cast<std::int32_t>(static_cast<double>(value) / unit + (value < 0 ? -rounding : rounding));
      energy += 1.0 * value * value;
    }
  }
  // A coefficient or two do not repay an outline.
  if (energy <= 2) draft = {};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t i = 0; i < draft.values[axis].size(); ++i)
      rest.values[axis][i] -= draft.values[axis][i] * unit;
  }
  trim(draft, plan.extent_sizes);
  trim(rest, plan.extent_sizes);
  track.draft = draft.outline;
  return drafted;
}

}  // namespace

std::vector<Section> write_reel(const Header& header, const TrackGraph& graph, std::uint32_t index,
                                FittedReel reel, Order order, Pooling pooling) {
  const std::vector<Vec3> influence = influences(graph, reel);
  // In the order of the sections, with the classes in the place of the reel's start.
  std::vector<SymbolWriter> symbols(1);
  std::vector<StrandWriter> drafts;
  std::vector<StrandWriter> strands;
  for (std::uint32_t tier = 0; tier < header.tier_count; ++tier) {
    for (FittedReel::Segment& segment : reel.segments) {
      std::vector<StrandTrack> drafted;
      std::vector<StrandTrack> tracks;
      for (std::uint32_t node = graph.tier_start(tier); node < graph.tier_ends[tier]; ++node) {
        if (graph.nodes[node].track == no_track) continue;
        tracks.push_back({std::move(segment.residuals[node]), {}, graph.nodes[node].role, influence[node]});
        if (header.has_drafts) drafted.push_back(take_draft(tracks.back(), segment.plan));
      }
      if (header.has_drafts) drafts.emplace_back(segment.plan, std::move(drafted), true);
      strands.emplace_back(segment.plan, std::move(tracks), false);
    }
  }
  ReelStart start{std::vector<std::uint32_t>(reel.segments.size()), reel.lean, choose_classes(drafts),
                  choose_classes(strands)};
  const std::uint32_t level_count = reel.segments[0].plan.level_count();
  code_cell_classes(symbols[0], header.has_drafts ? level_count : 0, start.draft_classes);
  code_cell_classes(symbols[0], level_count, start.strand_classes);
  for (std::uint32_t tier = 0, strand = 0; tier < header.tier_count; ++tier) {
    symbols.emplace_back();
    for (std::uint32_t node = graph.tier_start(tier); node < graph.tier_ends[tier]; ++node) {
      if (graph.nodes[node].track != no_track)
        code_predictor(symbols.back(), graph, node, reel.predictors[node]);
    }
    for (std::size_t i = 0; i < reel.segments.size(); ++i, ++strand) {
      if (header.has_drafts) drafts[strand].write(start.draft_classes, symbols.emplace_back());
      strands[strand].write(start.strand_classes, symbols.emplace_back());
    }
  }
  const SymbolCounts counts = count_symbols(symbols, motion_table::count);
  if (pooling.tally != nullptr) add_counts(counts, pooling.tally->motion);
  const Codebook* pooled = part_of(pooling.pool, &Pool::motion);
  start.codebook = make_codebook(counts, pooled);

  std::vector<Section> sections{{{SectionKind::reel, index}}};
  const auto add_section = [&](SectionId id, std::vector<SectionId> needs) {
    BitWriter writer;
    std::vector<std::size_t> sizes = symbols[sections.size()].write(start.codebook, writer);
    sections.push_back({id, writer.finish(), std::move(needs)});
    return sizes;
  };
  for (std::uint32_t tier = 0, strand = 0; tier < header.tier_count; ++tier) {
    add_section(predictors_id(header, index, tier), predictor_needs(header, index, tier));
    for (std::uint32_t i = 0; i < reel.segments.size(); ++i, ++strand) {
      const std::uint32_t segment = index * header.reel_segments + i;
      const auto add_cells = [&](SectionId id, SectionId need, const StrandWriter& writer) {
        const std::vector<std::size_t> sizes = add_section(id, {need});
        const bool opens =
            id.kind == SectionKind::draft && (segment == 0 ? tier <= 1 : index == 0 && tier == 0);
        sections.back().milestones =
            make_milestones(header, segment, reel.segments[i].plan, writer.gains(), sizes, order, opens);
        start.segment_bytes[i] += sections.back().bytes.size();
      };
      if (header.has_drafts)
        add_cells(draft_id(header, segment, tier), predictors_id(header, index, tier), drafts[strand]);
      add_cells(strand_id(header, segment, tier),
                header.has_drafts ? sections.back().id : predictors_id(header, index, tier), strands[strand]);
    }
  }
  sections[0].bytes = write_reel_start(start, symbols[0], pooled);
  return sections;
}

}  // namespace aspen
