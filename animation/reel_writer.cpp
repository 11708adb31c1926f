#include "animation/reel_writer.h"

#include "animation/knob.h"
#include "animation/reel_layout.h"

namespace aspen {
namespace {

/// Motion so many seconds in counts half as much as the start, which a viewer sees first.
constexpr double patience_seconds = 10;

/// For each node, about how many tracks move with it.
std::vector<double> influences(const TrackGraph& graph) {
  std::vector<double> counts(graph.nodes.size());
  Terms terms;
  for (std::uint32_t node = graph.nodes.size() - 1; node > TrackGraph::ground; --node) {
    counts[node] += graph.nodes[node].track == no_track ? 0 : 1;
    terms.clear();
    graph.add_base(node, terms);
    for (const Share& share : terms.shares) counts[share.node] += share.weight * counts[node];
  }
  return counts;
}

/// `sizes` has the end of the outlines and then of each cell.
std::vector<Milestone> make_milestones(const Header& header, std::uint32_t segment, const CellPlan& plan,
                                       std::span<const double> gains, std::span<const std::size_t> sizes,
                                       Order order) {
  const std::uint32_t first_frame = segment * header.segment_frames;
  const double worth = std::pow(header.motion_tolerance, 2) / header.frame_count /
                       (1 + first_frame / (header.fps * patience_seconds));
  const auto layer = [&](std::size_t place) {
    return layer_of(plan.entries[place].cell, plan.level_count(), header.layer_starts);
  };
  std::vector<Milestone> milestones(plan.entries.size());
  std::uint32_t final_frames = frames_in_segment(header, segment);
  for (std::size_t place = milestones.size(); place-- > 0;) {
    const Cell& cell = plan.entries[place].cell;
    const std::uint32_t stage = order == Order::depth_first    ? 1 + first_frame + cell.due
                                : order == Order::coarse_first ? 1 + layer(place)
                                                               : 0;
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

}  // namespace

std::vector<Section> write_reel(const Header& header, const TrackGraph& graph, std::uint32_t index,
                                const FittedReel& reel, Order order) {
  const std::vector<double> influence = influences(graph);
  const std::size_t tiers = header.tier_count;
  // Each tier's predictors, then the strands, then the classes.
  std::vector<SymbolWriter> symbols(tiers * (1 + reel.segments.size()) + 1);
  std::vector<StrandWriter> strands;
  for (std::uint32_t tier = 0; tier < tiers; ++tier) {
    std::vector<std::vector<StrandTrack>> tracks(reel.segments.size());
    for (std::uint32_t node = graph.tier_start(tier); node < graph.tier_ends[tier]; ++node) {
      if (graph.nodes[node].track == no_track) continue;
      Predictor predictor = reel.predictors[node];
      code_predictor(symbols[tier], graph, node, predictor);
      for (std::size_t i = 0; i < tracks.size(); ++i)
        tracks[i].push_back({&reel.segments[i].residuals[node], graph.nodes[node].role, influence[node]});
    }
    for (std::size_t i = 0; i < tracks.size(); ++i)
      strands.emplace_back(reel.segments[i].plan, std::move(tracks[i]));
  }
  ReelStart start{std::vector<std::uint32_t>(reel.segments.size()), reel.lean, choose_classes(strands)};
  for (std::size_t i = 0; i < strands.size(); ++i) strands[i].write(start.cell_classes, symbols[tiers + i]);
  code_cell_classes(symbols.back(), reel.segments[0].plan.level_count(), start.cell_classes);
  start.codebook = make_codebook(symbols, motion_table::count);

  std::vector<Section> sections{{{SectionKind::reel, index}}};
  for (std::uint32_t tier = 0, strand = 0; tier < tiers; ++tier) {
    BitWriter predictors;
    symbols[tier].write(start.codebook, predictors);
    sections.push_back(
        {predictors_id(header, index, tier), predictors.finish(), predictor_needs(header, index, tier)});
    for (std::uint32_t i = 0; i < reel.segments.size(); ++i, ++strand) {
      const std::uint32_t segment = index * header.reel_segments + i;
      BitWriter writer;
      const std::vector<std::size_t> sizes = symbols[tiers + strand].write(start.codebook, writer);
      start.segment_bytes[i] += writer.size();
      sections.push_back(
          {strand_id(header, segment, tier),
           writer.finish(),
           {predictors_id(header, index, tier)},
           make_milestones(header, segment, reel.segments[i].plan, strands[strand].gains(), sizes, order)});
    }
  }
  sections[0].bytes = write_reel_start(start, symbols.back());
  return sections;
}

}  // namespace aspen
