#include "animation/segment_group_terms.h"

#include "codec/plant/pool.h"

#include "animation/predictor.h"

namespace aspen {

void SegmentGroupTerms::select(const Received& received, std::uint32_t segment_group) {
  if (segment_group != segment_group_) start_.reset();
  if (segment_group != segment_group_ || graph_ != received.graph) {
    graph_ = received.graph;
    segment_group_ = segment_group;
    fitted_tiers_ = 0;
    entries_.assign(TrackGraph::ground + 1, {});
    entries_.reserve(graph_->nodes.size());
    all_.scalars.reserve(2 * graph_->nodes.size());
    all_.matrices.reserve(3 * graph_->nodes.size());
  }
  const Bytes* bytes = received.sections.whole({SectionKind::segment_group, segment_group});
  if (!start_ && bytes != nullptr)
    start_ = read_segment_group_start(received.header, segment_group, *bytes,
                                      part_of(received.pool, &Pool::motion));
}

bool SegmentGroupTerms::update_tier(const Received& received, std::uint32_t tier) {
  if (tier < fitted_tiers_) return true;
  const Bytes* predictors = received.sections.whole(predictors_id(received.header, segment_group_, tier));
  if (tier == fitted_tiers_ && start_ && predictors != nullptr) {
    if (compile(tier, predictors)) {
      ++fitted_tiers_;
      return true;
    }
  } else if (entries_.size() >= graph_->tier_ends[tier]) {
    return false;
  }
  compile(tier, nullptr);
  return false;
}

bool SegmentGroupTerms::compile(std::uint32_t tier, const Bytes* predictors) {
  entries_.resize(graph_->tier_start(tier));
  all_.scalars.resize(entries_.back().scalar_end);
  all_.matrices.resize(entries_.back().matrix_end);
  std::optional<SymbolReader> reader;
  if (predictors != nullptr) reader.emplace(start_->codebook, BitReader(*predictors));
  const Vec3 lean = reader ? lean_direction(start_->lean) : Vec3{};
  Predictor predictor;
  Terms terms;
  for (std::uint32_t node = graph_->tier_start(tier); node < graph_->tier_ends[tier]; ++node) {
    const bool is_track = graph_->nodes[node].track != no_track;
    predictor.taps.clear();
    if (is_track && reader && (!code_predictor(*reader, *graph_, node, predictor) || reader->overrun()))
      return false;
    make_terms(*graph_, node, predictor, terms);
    if (is_track && !reader) graph_->add_guess(node, terms);
    for (const ScalarTerm& term : terms.scalars) all_.scalars.push_back(term);
    for (const MatrixTerm& term : terms.matrices) all_.matrices.push_back(term);
    entries_.push_back({static_cast<std::uint32_t>(all_.scalars.size()),
                        static_cast<std::uint32_t>(all_.matrices.size()),
                        is_track && reader ? residual_axes(graph_->frame(node, lean), predictor) : Matrix{}});
  }
  return true;
}

}  // namespace aspen
