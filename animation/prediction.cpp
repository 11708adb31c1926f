#include "animation/prediction.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "animation/prediction.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace aspen::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, CoefficientRows::padding>;

struct Triple {
  hn::Vec<Tag> x, y, z;
};

HWY_INLINE Triple load(const float* row, std::size_t stride) {
  return {hn::Load(Tag(), row), hn::Load(Tag(), row + stride), hn::Load(Tag(), row + 2 * stride)};
}

// A fused multiply-add would round differently on the processors that have one.
HWY_INLINE void add_mapped(Triple& sum, const Matrix& matrix, const Triple& value) {
  const Tag tag;
  sum.x += value.x * hn::Set(tag, matrix[0]) + value.y * hn::Set(tag, matrix[3]) +
           value.z * hn::Set(tag, matrix[6]);
  sum.y += value.x * hn::Set(tag, matrix[1]) + value.y * hn::Set(tag, matrix[4]) +
           value.z * hn::Set(tag, matrix[7]);
  sum.z += value.x * hn::Set(tag, matrix[2]) + value.y * hn::Set(tag, matrix[5]) +
           value.z * hn::Set(tag, matrix[8]);
}

void sum_terms(const CoefficientRows& rows, std::span<const Share> shares, std::span<const Lever> levers,
               const Matrix* axes, float step, float* out) {
  const Tag tag;
  const std::size_t stride = rows.stride();
  const float* const first = rows[0];
  for (std::size_t i = 0; i < stride; i += hn::Lanes(tag)) {
    const auto at = [&](std::uint32_t node) HWY_ATTR { return first + node * 3 * stride + i; };
    Triple sum{hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)};
    for (const Share& share : shares) {
      const Triple value = load(at(share.node), stride);
      const auto weight = hn::Set(tag, share.weight);
      sum = {sum.x + value.x * weight, sum.y + value.y * weight, sum.z + value.z * weight};
    }
    for (const Lever& lever : levers) {
      const Triple from = load(at(lever.from), stride);
      const Triple to = load(at(lever.to), stride);
      add_mapped(sum, lever.matrix, {to.x - from.x, to.y - from.y, to.z - from.z});
    }
    if (axes != nullptr) {
      const Triple steps = load(out + i, stride);
      const auto size = hn::Set(tag, step);
      add_mapped(sum, *axes, {steps.x * size, steps.y * size, steps.z * size});
    }
    hn::Store(sum.x, tag, out + i);
    hn::Store(sum.y, tag, out + stride + i);
    hn::Store(sum.z, tag, out + 2 * stride + i);
  }
}

}  // namespace aspen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace aspen {
namespace {

HWY_EXPORT(sum_terms);

}  // namespace

void Terms::add(const Share& share) {
  for (Share& earlier : shares) {
    if (earlier.node != share.node) continue;
    earlier.weight += share.weight;
    return;
  }
  shares.push_back(share);
}

void Terms::add(const Lever& lever) {
  for (Lever& earlier : levers) {
    if (earlier.from != lever.from || earlier.to != lever.to) continue;
    for (std::size_t i = 0; i < lever.matrix.size(); ++i) earlier.matrix[i] += lever.matrix[i];
    return;
  }
  levers.push_back(lever);
}

void predict(const CoefficientRows& rows, std::span<const Share> shares, std::span<const Lever> levers,
             const Matrix* axes, float step, float* out) {
  HWY_DYNAMIC_DISPATCH(sum_terms)(rows, shares, levers, axes, step, out);
}

}  // namespace aspen
#endif
