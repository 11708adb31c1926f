#include "animation/segment_group_terms.h"

#include <utility>

#include "animation/entrants.h"
#include "codec/plant/pool.h"

namespace aspen {
namespace {

template <typename Item>
void make_room(std::size_t count, bool leaves_more, std::vector<Item>& items) {
  if (count > items.capacity()) items.reserve(leaves_more ? count + count / 2 : count);
}

}  // namespace

void SegmentGroupTerms::select(const Received& received, std::uint32_t segment_group, bool is_reused) {
  const Header& header = received.header;
  if (std::exchange(segment_group_, segment_group) != segment_group) {
    was_read_ = has_start_ = false;
    tiers_.resize(header.tier_count);
    for (TierTerms& tier : tiers_) tier.revision = 0;
  }
  is_reused_ = is_reused;
  const Bytes* bytes = received.sections->whole(segment_group_id(header, segment_group));
  if (bytes != nullptr && !std::exchange(was_read_, true)) {
    has_start_ = read_segment_group_start(header, segment_group, *bytes,
                                          part_of(received.pool, &Pool::motion), start_);
    if (is_reused) {
      for (HuffmanCode& code : start_.codebook) code.reserve();
    }
  }
}

std::uint64_t SegmentGroupTerms::revision(const Received& received, std::uint32_t tier) const {
  const std::uint32_t parts =
      received.sections->prefix(predictors_id(received.header, segment_group_, tier)).parts;
  return (std::uint64_t{received.graph->tier_revisions[tier]} << 32) + 1 + (has_start_ ? parts : 0);
}

void SegmentGroupTerms::compile(const Received& received, std::uint32_t tier, Scratch& scratch) {
  TierTerms& made = scratch.tier;
  make_terms_of(received, tier, scratch);
  made.revision = revision(received, tier);
  // Room first, so that running out of memory leaves the old terms whole for the other players.
  TierTerms& kept = tiers_[tier];
  kept.nodes.reserve(made.nodes.size());
  make_room(made.terms.scalars.size(), is_reused_, kept.terms.scalars);
  make_room(made.terms.matrices.size(), is_reused_, kept.terms.matrices);
  kept = made;
}

bool SegmentGroupTerms::find_early_predictors(const TrackGraph& graph, std::uint32_t tier,
                                              SymbolReader& reader, Scratch& scratch) {
  const std::uint32_t first = graph.tier_start(tier);
  scratch.waiting.clear();
  scratch.waiting.reserve(graph.tier_size(tier));
  for (std::uint32_t node = first; node < graph.tier_ends[tier]; ++node) {
    if (graph.nodes[node].track != no_track) scratch.waiting.push_back(node);
  }
  const auto find = [&](std::uint32_t node) {
    const std::uint64_t place = reader.raw().position();
    if (!code_predictor(reader, graph, node, scratch.predictor) || reader.overrun()) return false;
    scratch.places[node - first] = place;
    return true;
  };
  for (unsigned stages = reader.bits(Predictor::stage_bits); stages > 0; --stages) {
    if (!read_entrants(reader, motion_table::predictor_gap, scratch.waiting, find)) return false;
  }
  return true;
}

void SegmentGroupTerms::make_terms_of(const Received& received, std::uint32_t tier, Scratch& scratch) const {
  const TrackGraph& graph = *received.graph;
  std::vector<TierTerms::Node>& nodes = scratch.tier.nodes;
  nodes.resize(graph.tier_size(tier));
  scratch.places.assign(nodes.size(), 0);
  Predictor& predictor = scratch.predictor;
  Terms& own = scratch.node;
  Terms& all = scratch.tier.terms;
  all.clear();
  const SectionStore::Prefix& section =
      received.sections->prefix(predictors_id(received.header, segment_group_, tier));
  SymbolReader last_stage(start_.codebook, BitReader(section.bytes));
  bool has_more = has_start_ && section.parts > 0 &&
                  (!has_planes(received.header) || find_early_predictors(graph, tier, last_stage, scratch));
  const Vec3 lean = lean_direction(start_.lean);
  for (std::uint32_t i = 0, node = graph.tier_start(tier); i < nodes.size(); ++i, ++node) {
    const bool is_track = graph.nodes[node].track != no_track, is_early = scratch.places[i] != 0;
    bool is_fitted = is_early || (is_track && has_more);
    if (is_fitted) {
      SymbolReader early_stage(start_.codebook, BitReader(section.bytes, scratch.places[i]));
      SymbolReader& reader = is_early ? early_stage : last_stage;
      is_fitted = code_predictor(reader, graph, node, predictor) && !reader.overrun();
      has_more = has_more && is_fitted;
    }
    if (!is_fitted) predictor.taps.clear();
    make_terms(graph, node, predictor, own);
    if (is_track && !is_fitted) graph.add_guess(node, own);
    for (const ScalarTerm& term : own.scalars) all.scalars.push_back(term);
    for (const MatrixTerm& term : own.matrices) all.matrices.push_back(term);
    nodes[i] = {is_fitted ? residual_axes(graph.frame(node, lean), predictor) : Matrix{},
                static_cast<std::uint16_t>(own.scalars.size()),
                static_cast<std::uint16_t>(own.matrices.size())};
  }
}

std::size_t SegmentGroupTerms::bytes() const {
  std::size_t sum = 0;
  for (const TierTerms& tier : tiers_) {
    sum += tier.nodes.capacity() * sizeof(TierTerms::Node) +
           tier.terms.scalars.capacity() * sizeof(ScalarTerm) +
           tier.terms.matrices.capacity() * sizeof(MatrixTerm);
  }
  return sum;
}

}  // namespace aspen
