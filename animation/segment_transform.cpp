#include "animation/segment_transform.h"

namespace aspen {
namespace {

/// The transforms of a segment's spans, side by side. Its coefficients go by level, and then by span.
class CutTransform final : public Transform {
 public:
  /// Spans come in the order of their frames. `plan` gets their groups in that order.
  CutTransform(std::vector<std::unique_ptr<Transform>> spans, std::uint32_t level_count,
               std::uint32_t pass_starts, GroupPlan& plan)
      : spans_(std::move(spans)) {
    // Wavelets of one level are about as fast in every span, so levels are matched from the finest.
    const auto level_of = [&](const Transform& span, std::uint32_t level) -> std::uint32_t {
      return level < 2 ? level : level + level_count - span.level_ends.size();
    };
    for (const std::unique_ptr<Transform>& span : spans_) places_.resize(places_.size() + span->size());
    plan.extent_sizes = {0};
    for (std::uint32_t level = 0; level < level_count; ++level) {
      for_each_span([&](const Transform& span, std::uint32_t start) {
        for (std::uint32_t i = 0, own = 0; i < span.size(); ++i) {
          own += i == span.level_ends[own] ? 1 : 0;
          if (level_of(span, own) != level) continue;
          places_[start + i] = due.size();
          due.push_back(start + span.due[i]);
        }
      });
      level_ends.push_back(due.size());
      plan.extent_sizes.push_back(due.size());
    }
    for_each_span([&](const Transform& span, std::uint32_t start) {
      const GroupPlan own = make_group_plan(span, pass_starts);
      const auto first = static_cast<std::uint32_t>(plan.entries.size());
      for (auto [group, neighbours] : own.entries) {
        for (std::uint32_t& place : neighbours) place += group.level > 0 ? first : 0;
        plan.entries.push_back(
            {{places_[start + group.first], group.count, level_of(span, group.level), start + group.due},
             neighbours});
      }
    });
    for (GroupPlan::Entry& entry : plan.entries) {
      if (entry.group.level == 0) entry.neighbours.fill(plan.entries.size());
    }
  }

  [[nodiscard]] std::vector<double> analyse(std::span<const double> samples) const override {
    std::vector<double> coefficients(size());
    for_each_span([&](const Transform& span, std::uint32_t start) {
      for (const double coefficient : span.analyse(samples.subspan(start, span.size())))
        coefficients[places_[start++]] = coefficient;
    });
    return coefficients;
  }

  [[nodiscard]] std::vector<double> synthesise(std::span<const double> coefficients) const override {
    std::vector<double> samples(size());
    for (std::uint32_t i = 0; i < size(); ++i) samples[i] = coefficients[places_[i]];
    for_each_span([&](const Transform& span, std::uint32_t start) {
      for (const double sample : span.synthesise(std::span(samples).subspan(start, span.size())))
        samples[start++] = sample;
    });
    return samples;
  }

 private:
  /// Calls `use(span, its first frame)`.
  template <typename Use>
  void for_each_span(Use use) const {
    std::uint32_t start = 0;
    for (const std::unique_ptr<Transform>& span : spans_) {
      use(*span, start);
      start += span->size();
    }
  }

  std::vector<std::unique_ptr<Transform>> spans_;
  /// For the coefficients of each span in turn, their places among all.
  std::vector<std::uint32_t> places_;
};

bool is_cut(const Header& header, std::uint32_t segment) {
  const std::uint32_t first = segment * header.segment_frames;
  return span_start(header, first + frames_in_segment(header, segment) - 1) > first;
}

}  // namespace

void Transform::run(std::span<const float* const> signals, const float* offsets, float* out,
                    std::size_t stride) const {
  for (std::size_t i = 0; i < signals.size(); ++i) {
    const std::vector<double> samples = synthesise(std::vector<double>(signals[i], signals[i] + size()));
    for (std::size_t t = 0; t < size(); ++t)
      out[t * stride + i] = static_cast<float>(samples[t] + offsets[i]);
  }
}

std::uint32_t span_start(const Header& header, std::uint32_t frame) {
  const std::uint32_t passed =
      header.cuts & (frame / cut_frames < 32 ? (1U << frame / cut_frames) - 1 : UINT32_MAX);
  return std::max<std::uint32_t>(frame - frame % header.segment_frames, cut_frames * std::bit_width(passed));
}

std::uint32_t transform_number(const Header& header, std::uint32_t segment) {
  return is_cut(header, segment)                                       ? 2 + segment
         : frames_in_segment(header, segment) == header.segment_frames ? 0
                                                                       : 1;
}

SegmentTransform segment_transform(const TransformFamily& family, const Header& header,
                                   std::uint32_t segment) {
  const std::uint32_t first = segment * header.segment_frames, size = frames_in_segment(header, segment);
  SegmentTransform made{family.make(size)};
  if (!is_cut(header, segment)) {
    made.plan = make_group_plan(*made.transform, header.layer_starts);
    return made;
  }
  std::vector<std::unique_ptr<Transform>> spans;
  for (std::uint32_t start = first, end = first + 1; start < first + size; ++end) {
    if (end < first + size && span_start(header, end) == start) continue;
    spans.push_back(family.make(end - start));
    start = end;
  }
  made.transform = std::make_unique<CutTransform>(std::move(spans), made.transform->level_ends.size(),
                                                  header.layer_starts, made.plan);
  return made;
}

}  // namespace aspen
