#include "animation/segment_group_terms.h"

#include <optional>
#include <utility>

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
    fitted_tiers_ = 0;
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
  while (has_start_ && fitted_tiers_ < header.tier_count &&
         received.sections->whole(predictors_id(header, segment_group, fitted_tiers_)) != nullptr)
    ++fitted_tiers_;
}

void SegmentGroupTerms::compile(const Received& received, std::uint32_t tier, Scratch& scratch) {
  TierTerms& made = scratch.tier;
  made.is_fitted =
      tier < fitted_tiers_ &&
      make_terms_of(*received.graph, tier,
                    received.sections->whole(predictors_id(received.header, segment_group_, tier)), scratch);
  if (!made.is_fitted) make_terms_of(*received.graph, tier, nullptr, scratch);
  made.revision = revision(received, tier);
  // Room first, so that running out of memory leaves the old terms whole for the other players.
  TierTerms& kept = tiers_[tier];
  kept.nodes.reserve(made.nodes.size());
  make_room(made.terms.scalars.size(), is_reused_, kept.terms.scalars);
  make_room(made.terms.matrices.size(), is_reused_, kept.terms.matrices);
  kept = made;
}

bool SegmentGroupTerms::make_terms_of(const TrackGraph& graph, std::uint32_t tier, const Bytes* predictors,
                                      Scratch& scratch) const {
  std::vector<TierTerms::Node>& nodes = scratch.tier.nodes;
  nodes.resize(graph.tier_size(tier));
  Predictor& predictor = scratch.predictor;
  Terms& own = scratch.node;
  Terms& all = scratch.tier.terms;
  all.clear();
  std::optional<SymbolReader> reader;
  if (predictors != nullptr) reader.emplace(start_.codebook, BitReader(*predictors));
  const Vec3 lean = lean_direction(start_.lean);
  std::uint32_t node = graph.tier_start(tier);
  for (TierTerms::Node& made : nodes) {
    const bool is_track = graph.nodes[node].track != no_track;
    predictor.taps.clear();
    if (is_track && reader && (!code_predictor(*reader, graph, node, predictor) || reader->overrun()))
      return false;
    make_terms(graph, node, predictor, own);
    if (is_track && !reader) graph.add_guess(node, own);
    for (const ScalarTerm& term : own.scalars) all.scalars.push_back(term);
    for (const MatrixTerm& term : own.matrices) all.matrices.push_back(term);
    made = {is_track && reader ? residual_axes(graph.frame(node, lean), predictor) : Matrix{},
            static_cast<std::uint16_t>(own.scalars.size()), static_cast<std::uint16_t>(own.matrices.size())};
    ++node;
  }
  return true;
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
