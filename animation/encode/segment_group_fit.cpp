#include "animation/encode/segment_group_fit.h"

#include <algorithm>
#include <limits>

#include "animation/encode/predictor_fit.h"
#include "animation/encode/quantiser.h"
#include "animation/prediction.h"
#include "animation/segment_group_layout.h"
#include "animation/segment_transform.h"
#include "aspen/authoring/error.h"
#include "codec/encode/parallel.h"

namespace aspen {
namespace {

/// Roughly what extents and a step cost.
constexpr float track_header_bits = 8;

/// Groups the nodes so that each draws only on those of earlier groups.
std::vector<std::vector<std::uint32_t>> generations(const TrackGraph& graph) {
  std::vector<std::uint32_t> depths(graph.nodes.size());
  std::vector<std::vector<std::uint32_t>> by_depth;
  Terms terms;
  for (std::uint32_t node = TrackGraph::ground + 1; node < graph.nodes.size(); ++node) {
    terms.clear();
    graph.add_base(node, terms);
    for (unsigned tap = 0; tap < graph.tap_count; ++tap) graph.add_tap(node, tap, 1, terms);
    std::uint32_t depth = 0;
    for (const ScalarTerm& term : terms.scalars) depth = std::max(depth, depths[term.node]);
    for (const MatrixTerm& term : terms.matrices)
      depth = std::max({depth, depths[term.from], depths[term.to]});
    depths[node] = depth + 1;
    by_depth.resize(std::max<std::size_t>(by_depth.size(), depth + 1));
    by_depth[depth].push_back(node);
  }
  return by_depth;
}

/// The principal direction of the tracks' velocities.
std::array<std::int8_t, 3> find_lean(std::span<const Point> frames, std::size_t track_count) {
  std::array<Vec3, 3> spread{};
  for (std::size_t i = track_count; i < frames.size(); ++i) {
    const Vec3 velocity = to_vec(frames[i]) - to_vec(frames[i - track_count]);
    for (int axis = 0; axis < 3; ++axis) spread[axis] += velocity * velocity[axis];
  }
  const double total = spread[0].x + spread[1].y + spread[2].z;
  Vec3 lean{0.7, 0.5, 0.3};
  for (int i = 0; i < 50 && total > 0; ++i)
    lean = normalized((spread[0] * lean.x + spread[1] * lean.y + spread[2] * lean.z) / total, lean);
  const auto byte = [](double value) { return static_cast<std::int8_t>(std::lround(value * INT8_MAX)); };
  return {byte(lean.x), byte(lean.y), byte(lean.z)};
}

class SegmentGroupFitter {
 public:
  SegmentGroupFitter(const Header& header, const TrackGraph& graph, std::uint32_t index,
                     std::span<const Point> frames, float bound, const EncodeOptions& options)
      : graph_(graph), frames_(frames), bound_(bound) {
    const std::uint32_t frame_count = frames.size() / header.track_count;
    std::size_t offset = 0;
    for (std::uint32_t first = 0; first < frame_count; first += header.segment_frames) {
      auto [transform, plan] =
          segment_transform(options.transform, header, index * header.reel_segments + parts_.size());
      segment_group_.segments.push_back({std::move(plan), std::vector<Residual>(graph.nodes.size())});
      Quantiser quantiser(*transform, segment_group_.segments.back().plan, effort_at(options.effort));
      parts_.push_back({std::move(transform), std::move(quantiser), first, offset});
      offset += CoefficientRows::padded(parts_.back().transform->size());
    }
    rows_.reshape(graph.nodes.size(), offset);
    std::fill_n(rows_[TrackGraph::ground], 3 * rows_.stride(), 0.0F);
    for (std::size_t node = 0; node < graph.nodes.size(); ++node) row_starts_.push_back(rows_[node]);
    segment_group_.lean = find_lean(frames, header.track_count);
    segment_group_.predictors.resize(graph.nodes.size());
    segment_group_.guess_errors.resize(graph.nodes.size());
    settings_ = {lean_direction(segment_group_.lean), header.motion_tolerance, frame_count,
                 effort_at(options.effort), rows_.stride()};
    // Whoever waits for the first span waits for these predictors too.
    if (index == 0 && header.cuts != 0) settings_.thrift = 2;
  }

  /// Leaves in the node's row what the decoder will have there.
  void fit_node(std::uint32_t node) {
    if (graph_.nodes[node].track == no_track) return predict_node(node, {});
    analyse_track(node);
    const std::vector<float> truth(rows_[node], rows_[node] + 3 * rows_.stride());
    float fewest_bits = std::numeric_limits<float>::infinity();
    for (const Predictor& predictor : fit_predictors(graph_, node, row_starts_, settings_)) {
      predict_node(node, predictor);
      std::vector<Residual> residuals = quantise_miss(node, truth, axes_of(node, predictor));
      float bits = settings_.thrift * predictor_bits(predictor);
      for (const Residual& residual : residuals)
        bits += residual.bits + (residual.track_header.top() > 0 ? track_header_bits : 0);
      if (bits >= fewest_bits) continue;
      fewest_bits = bits;
      segment_group_.predictors[node] = predictor;
      for (std::size_t i = 0; i < residuals.size(); ++i)
        segment_group_.segments[i].residuals[node] = std::move(residuals[i]);
    }
    const std::vector<float> guess = guess_of(node);
    predict_node(node, segment_group_.predictors[node]);
    for (std::size_t i = 0; i < guess.size(); ++i) {
      const float error = (rows_[node][i] - guess[i]) / settings_.tolerance;
      segment_group_.guess_errors[node] += error * error;
    }
    add_residuals(node);
  }

  FittedSegmentGroup finish() { return std::move(segment_group_); }

 private:
  /// A segment. The rows hold all of the segment group's side by side.
  struct Part {
    std::unique_ptr<Transform> transform;
    Quantiser quantiser;
    std::size_t first_frame = 0, offset = 0;
  };

  void analyse_track(std::uint32_t node) {
    const std::uint32_t track = graph_.nodes[node].track;
    std::fill_n(rows_[node], 3 * rows_.stride(), 0.0F);
    for (const Part& part : parts_) {
      std::array<std::vector<double>, 3> samples;
      for (std::size_t frame = part.first_frame; frame < part.first_frame + part.transform->size(); ++frame) {
        const Vec3 displacement =
            to_vec(frames_[frame * graph_.rest.size() + track]) - to_vec(graph_.rest[track]);
        for (int axis = 0; axis < 3; ++axis) samples[axis].push_back(displacement[axis]);
      }
      for (std::size_t axis = 0; axis < 3; ++axis) {
        std::ranges::copy(part.transform->analyse(samples[axis]),
                          rows_[node] + axis * rows_.stride() + part.offset);
      }
    }
  }

  void predict_node(std::uint32_t node, const Predictor& predictor) {
    Terms terms;
    make_terms(graph_, node, predictor, terms);
    predict(row_starts_.data(), rows_.stride(), rows_.stride(), terms.scalars, terms.matrices, {},
            rows_[node]);
  }

  std::vector<float> guess_of(std::uint32_t node) {
    Terms terms;
    make_terms(graph_, node, {}, terms);
    graph_.add_guess(node, terms);
    predict(row_starts_.data(), rows_.stride(), rows_.stride(), terms.scalars, terms.matrices, {},
            rows_[node]);
    return {rows_[node], rows_[node] + 3 * rows_.stride()};
  }

  [[nodiscard]] Matrix axes_of(std::uint32_t node, const Predictor& predictor) const {
    return residual_axes(graph_.frame(node, settings_.lean), predictor);
  }

  /// For each segment, what the prediction in the node's row misses.
  [[nodiscard]] std::vector<Residual> quantise_miss(std::uint32_t node, std::span<const float> truth,
                                                    const Matrix& axes) const {
    const std::size_t stride = rows_.stride();
    const float* const row = rows_[node];
    std::vector<float> local(3 * stride);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      for (std::size_t world = 0; world < 3; ++world) {
        const float weight = axes[3 * axis + world] / settings_.tolerance;
        for (std::size_t i = 0; i < stride; ++i)
          local[axis * stride + i] += (truth[world * stride + i] - row[world * stride + i]) * weight;
      }
    }
    std::vector<Residual> residuals;
    for (const Part& part : parts_) {
      std::optional<Residual> residual = part.quantiser.quantise(&local[part.offset], stride, bound_);
      if (!residual) throw Error("the motion tolerance is too fine for motion this large: give a larger one");
      residuals.push_back(std::move(*residual));
    }
    return residuals;
  }

  void add_residuals(std::uint32_t node) {
    const auto stride = static_cast<std::uint16_t>(rows_.stride());
    const Matrix axes = axes_of(node, segment_group_.predictors[node]);
    const ScalarTerm itself{node, 1};
    for (std::size_t segment = 0; segment < parts_.size(); ++segment) {
      const Residual& residual = segment_group_.segments[segment].residuals[node];
      std::vector<std::int32_t> values(3 * rows_.stride());
      for (std::size_t axis = 0; axis < 3; ++axis)
        std::ranges::copy(residual.values[axis], &values[axis * stride + parts_[segment].offset]);
      predict(row_starts_.data(), stride, stride, {&itself, 1}, {},
              {values.data(),
               {stride, stride, stride},
               step_size(residual.track_header.step) * settings_.tolerance,
               &axes},
              rows_[node]);
    }
  }

  const TrackGraph& graph_;
  std::span<const Point> frames_;
  float bound_;
  FitSettings settings_;
  std::vector<Part> parts_;
  CoefficientRows rows_;
  std::vector<float*> row_starts_;
  FittedSegmentGroup segment_group_;
};

}  // namespace

FittedSegmentGroup fit_segment_group(const Header& header, const TrackGraph& graph, std::uint32_t index,
                                     std::span<const Point> frames, float bound, const EncodeOptions& options,
                                     const std::function<void(double)>& on_progress) {
  SegmentGroupFitter fitter(header, graph, index, frames, bound, options);
  double done = 0;
  for (const std::vector<std::uint32_t>& nodes : generations(graph)) {
    parallel_for(nodes.size(), options.threads, [&](std::size_t i) { fitter.fit_node(nodes[i]); });
    on_progress((done += static_cast<double>(nodes.size())) / static_cast<double>(graph.nodes.size()));
  }
  return fitter.finish();
}

}  // namespace aspen
