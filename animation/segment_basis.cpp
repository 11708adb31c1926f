#include "animation/segment_basis.h"

namespace aspen {

SegmentBasis::SegmentBasis(SegmentTransform made)
    : plan_(std::move(made.plan)),
      stride_(((frame_count() - 1) / AlignedFloats::per_line + 2) * AlignedFloats::per_line) {
  const Transform& transform = *made.transform;
  const std::size_t size = transform.size();
  // Every signal is a view of this one, with its 1 in another place.
  std::vector<float> impulse(size + stride_);
  impulse[size] = 1;
  std::vector<const float*> signals(size);
  for (std::size_t i = 0; i < size; ++i) signals[i] = &impulse[size - i];
  std::vector<float> samples(size * size);
  transform.run(signals, impulse.data(), samples.data(), size);

  // A wavelet's tail never quite ends. Below this it adds far less than rounding does.
  constexpr float negligible = 1e-9F;
  table_.reserve(size * stride_ + padding);
  std::fill_n(table_.data(), size * stride_ + padding, 0.0F);
  reaches_.resize(plan_.entries.size());
  for (std::size_t place = 0; place < reaches_.size(); ++place) {
    const CoefficientGroup group = plan_.entries[place].group;
    Reach& reach = reaches_[place];
    reach.first = size;
    for (std::size_t i = group.first; i < group.first + group.count; ++i) {
      for (std::uint32_t frame = transform.due[i]; frame < size; ++frame) {
        const float sample = samples[frame * size + i];
        if (std::abs(sample) < negligible) continue;
        table_.data()[i * stride_ + frame] = sample;
        reach = {std::min(reach.first, frame), std::max(reach.end, frame + 1)};
      }
    }
  }

  const float usual = 1 / std::sqrt(static_cast<float>(size));
  std::uint32_t random = 1;
  for (std::size_t i = 0; i < size; ++i) {
    float* const probes = table_.data() + i * stride_ + probe_frame();
    for (std::uint32_t k = 0; k < probe_count; ++k) {
      random = random * 1664525 + 1013904223;
      probes[k] = usual * (0.75F + 0x1p-17F * static_cast<float>(random >> 15 & 0xFFFF)) *
                  (random >> 31 == 0 ? 1.0F : -1.0F);
      probes[probe_count + k] = probes[k] * probe_scale;
    }
  }
}

}  // namespace aspen
