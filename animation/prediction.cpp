#include "animation/prediction.h"

#include "animation/simd_targets.h"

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

void sum_terms(const float* const* rows, std::size_t stride, std::size_t used,
               std::span<const ScalarTerm> scalars, std::span<const MatrixTerm> matrices,
               const Correction& correction, float* out) {
  const Tag tag;
  const hn::RebindToSigned<Tag> integers;
  for (std::size_t i = used; i < stride; i += hn::Lanes(tag)) {
    for (std::size_t axis = 0; axis < 3; ++axis) hn::Store(hn::Zero(tag), tag, out + axis * stride + i);
  }
  for (std::size_t i = 0; i < used; i += hn::Lanes(tag)) {
    Triple sum{hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)};
    for (const ScalarTerm& term : scalars) {
      const Triple value = load(rows[term.node] + i, stride);
      const auto weight = hn::Set(tag, term.weight);
      sum = {sum.x + value.x * weight, sum.y + value.y * weight, sum.z + value.z * weight};
    }
    for (const MatrixTerm& term : matrices) {
      const Triple from = load(rows[term.from] + i, stride);
      const Triple to = load(rows[term.to] + i, stride);
      add_mapped(sum, term.matrix, {to.x - from.x, to.y - from.y, to.z - from.z});
    }
    const std::int32_t* values = correction.values;
    for (std::size_t axis = 0; axis < 3; values += correction.sizes[axis++]) {
      if (i >= correction.sizes[axis]) continue;
      const auto value = hn::ConvertTo(tag, hn::LoadU(integers, values + i)) * hn::Set(tag, correction.step);
      const float* const along = correction.axes->data() + 3 * axis;
      sum = {sum.x + value * hn::Set(tag, along[0]), sum.y + value * hn::Set(tag, along[1]),
             sum.z + value * hn::Set(tag, along[2])};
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

void predict(const float* const* rows, std::size_t stride, std::size_t used,
             std::span<const ScalarTerm> scalars, std::span<const MatrixTerm> matrices,
             const Correction& correction, float* out) {
  HWY_DYNAMIC_DISPATCH(sum_terms)(rows, stride, used, scalars, matrices, correction, out);
}

}  // namespace aspen
#endif
