#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <numeric>
#include <random>
#include <set>

#include "codec/encode/parallel.h"
#include "tools/compare/dropping.h"

namespace aspen::comparison {
namespace {

using Values = std::vector<double>;
using std::numbers::pi;

Values noise(std::uint32_t size, unsigned seed) {
  std::mt19937 random(seed);
  Values values(size);
  for (double& value : values) value = std::uniform_real_distribution(-1.0, 1.0)(random);
  return values;
}

Values sampled(std::uint32_t size, const std::function<double(double)>& function) {
  Values values(size);
  for (std::uint32_t t = 0; t < size; ++t) values[t] = function(t);
  return values;
}

double inner(const Values& a, const Values& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// The number of leading coefficients that hold all of a signal.
std::size_t extent(Method method, const Values& samples) {
  Values coefficients = family_of(method).make(samples.size())->analyse(samples);
  while (!coefficients.empty() && std::abs(coefficients.back()) < 1e-9) coefficients.pop_back();
  return coefficients.size();
}

void for_each_transform(const std::function<void(const Transform&)>& check) {
  for (const Basis basis : bases) {
    for (const Prefilter prefilter : prefilters) {
      for (const std::uint32_t size : {1, 2, 3, 4, 5, 9, 10, 31, 150, 512}) {
        SCOPED_TRACE(testing::Message()
                     << name_of(basis) << " on " << name_of(prefilter) << ", size " << size);
        check(*family_of({basis, prefilter}).make(size));
      }
    }
  }
}

TEST(EveryTransform, KeepsInnerProductsAndUndoesItself) {
  for_each_transform([](const Transform& transform) {
    const Values a = noise(transform.size(), 1), b = noise(transform.size(), 2);
    EXPECT_NEAR(inner(transform.analyse(a), transform.analyse(b)), inner(a, b), 1e-6);
    const Values back = transform.synthesise(transform.analyse(a));
    for (std::size_t t = 0; t < a.size(); ++t) ASSERT_NEAR(back[t], a[t], 1e-6);
  });
}

TEST(EveryTransform, StartsWithTheMeanAndHasAtMostElevenLevels) {
  for_each_transform([](const Transform& transform) {
    EXPECT_NEAR(std::abs(transform.analyse(Values(transform.size(), 1))[0]), std::sqrt(transform.size()),
                1e-9);
    const std::vector<std::uint32_t>& ends = transform.level_ends;
    EXPECT_EQ(ends.front(), 1);
    EXPECT_EQ(ends.back(), transform.size());
    EXPECT_LE(ends.size(), 11);
    EXPECT_EQ(std::adjacent_find(ends.begin(), ends.end(), std::greater_equal()), ends.end());
  });
}

TEST(EveryTransform, RebuildsManySignalsAsItDoesOne) {
  for_each_transform([](const Transform& transform) {
    constexpr std::size_t count = 37, stride = 40;
    std::vector<std::vector<float>> rows;
    std::vector<const float*> signals;
    std::vector<float> offsets;
    for (unsigned i = 0; i < count; ++i) {
      const Values values = noise(transform.size() + 3, i);
      signals.push_back(rows.emplace_back(values.begin(), values.end()).data());
      offsets.push_back(static_cast<float>(i));
    }
    std::vector<float> out(stride * transform.size(), -99);
    transform.run(signals, offsets.data(), out.data(), stride);
    for (std::size_t i = 0; i < count; ++i) {
      const Values expected = transform.synthesise(Values(signals[i], signals[i] + transform.size()));
      for (std::size_t t = 0; t < expected.size(); ++t) {
        ASSERT_NEAR(out[t * stride + i], expected[t] + offsets[i], 2e-4);
        ASSERT_EQ(out[t * stride + count], -99);
      }
    }
  });
}

TEST(EveryMethod, HasAnIdOfItsOwnAndOnlyAspensIsZero) {
  std::set<int> ids;
  for (const Basis basis : bases) {
    for (const Prefilter prefilter : prefilters) ids.insert(family_of({basis, prefilter}).id);
  }
  EXPECT_EQ(ids.size(), 9);
  EXPECT_EQ(family_of({}).id, 0);
}

TEST(Fourier, OnPositionsIsTheTextbookTransform) {
  constexpr std::uint32_t size = 21;
  const Values x = noise(size, 3);
  const Values dct = family_of({Basis::dct, Prefilter::position}).make(size)->analyse(x);
  const Values dft = family_of({Basis::dft, Prefilter::position}).make(size)->analyse(x);
  const auto against = [&](const auto& wave) {
    return std::sqrt(2.0 / size) * inner(x, sampled(size, wave));
  };
  for (int k = 1; k <= 10; ++k) {
    EXPECT_NEAR(dct[k], against([k](double t) { return std::cos(pi * k * (t + 0.5) / size); }), 1e-12);
    EXPECT_NEAR(dft[2 * k - 1], against([k](double t) { return std::cos(2 * pi * k * t / size); }), 1e-12);
    EXPECT_NEAR(dft[2 * k], against([k](double t) { return std::sin(2 * pi * k * t / size); }), 1e-12);
  }
}

TEST(Fourier, NeedsNoCoefficientFasterThanTheFilteredSignal) {
  constexpr std::uint32_t size = 60;
  constexpr int k = 5;
  for (const int order : {1, 2}) {
    // Integration starts from any values, and the filtered signal has a mean.
    const auto integrated = [order](Values values) {
      for (int i = 0; i < order; ++i) {
        values[0] += 0.7;
        std::partial_sum(values.begin(), values.end(), values.begin());
      }
      return values;
    };
    // A difference lies half a frame before its sample.
    const Values cosine =
        sampled(size, [&](double t) { return 0.3 + std::cos(pi * k * (t + 0.5 - order / 2.0) / size); });
    const Values wave = sampled(size, [](double t) { return 0.3 + std::cos(2 * pi * k * t / size + 1); });
    EXPECT_EQ(extent({Basis::dct, prefilters[order]}, integrated(cosine)), order + 1 + k);
    EXPECT_EQ(extent({Basis::dft, prefilters[order]}, integrated(wave)), order + 1 + 2 * k);
  }
}

TEST(Fourier, PlansAndAnalysesOnManyThreadsAtOnce) {
  const TransformFamily family = family_of({Basis::dct, Prefilter::velocity});
  parallel_for(64, 8, [&](std::size_t i) {
    const Values x = noise(11 + i / 8, i);
    const Values coefficients = family.make(x.size())->analyse(x);
    EXPECT_NEAR(inner(coefficients, coefficients), inner(x, x), 1e-9);
  });
}

TEST(Dropping, LosesExactlyTheEnergyOfTheSmallestCoefficients) {
  // Two segments of one track have 60 coefficients. These waves make four of them other than zero.
  const auto wave = [](int k, int frame) { return std::cos(pi * k * (frame % 10 + 0.5) / 10); };
  const std::vector<Point> rest{{1, 2, 3}};
  Recording clip{{1, 20}};
  for (int frame = 0; frame < 20; ++frame)
    clip.points.push_back(to_point({1 + 0.1 * wave(1, frame), 2 + 0.4 * wave(7, frame), 3}));
  const Signal shown = liveliest_signal(clip);
  EXPECT_EQ(shown.axis, 1);

  const std::vector<Remnant> remnants = drop_coefficients(clip, rest, 10, {Basis::dct, Prefilter::position},
                                                          Values{56.0 / 60, 58.0 / 60, 59.0 / 60}, shown);
  EXPECT_NEAR(remnants[0].errors.rms, 0, 1e-6);
  EXPECT_NEAR(remnants[1].errors.rms, 0.1 / std::sqrt(2), 1e-6);
  EXPECT_NEAR(remnants[1].errors.largest, 0.1 * wave(1, 0), 1e-6);
  EXPECT_NEAR(remnants[1].trajectory[13], 0.4 * wave(7, 13), 1e-6);
  EXPECT_NEAR(remnants[1].last_frame[0].x, 1, 1e-6);
  // The last two are the same size, and only one of them goes.
  EXPECT_NEAR(remnants[2].errors.rms, std::sqrt(0.01 / 2 + 0.16 / 4), 1e-6);
}

}  // namespace
}  // namespace aspen::comparison
