#include <gmock/gmock.h>

#include <cmath>
#include <numeric>
#include <random>

#include "wavelet/coefficient_groups.h"
#include "wavelet/filter_bank.h"
#include "wavelet/spline.h"

namespace aspen {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::Pointwise;

std::vector<double> noise(std::size_t size, std::mt19937& random) {
  std::vector<double> values(size);
  for (double& value : values) value = std::normal_distribution<>()(random);
  return values;
}

double energy(const std::vector<double>& values) {
  return std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
}

// The columns that Finkelstein and Salesin print for endpoint-interpolating cubic B-splines.
TEST(Spline, RefinementIsThePublishedMatrixP) {
  const BandedMatrix p = refinement({0, 2, 4, 6, 8}, {0, 1, 2, 3, 4, 5, 6, 7, 8});
  const auto sixteenths = [&](std::size_t column) {
    std::vector<long> values;
    for (const double weight : p[column].weights) values.push_back(std::lround(weight * 16));
    return values;
  };
  ASSERT_EQ(p.size(), 7U);
  EXPECT_THAT(sixteenths(0), ElementsAre(16, 8));
  EXPECT_THAT(sixteenths(1), ElementsAre(8, 12, 3));
  EXPECT_THAT(sixteenths(2), ElementsAre(4, 11, 8, 2));
  EXPECT_THAT(sixteenths(3), ElementsAre(2, 8, 12, 8, 2));
}

TEST(FilterBank, KeepsEnergyAndRebuildsSignalsOfEveryLength) {
  std::mt19937 random(1);
  for (const Prefilter prefilter : {Prefilter::position, Prefilter::velocity, Prefilter::acceleration}) {
    for (std::uint32_t size = 1; size <= 512;
         size += prefilter == Prefilter::velocity || size < 40 ? 1 : 37) {
      SCOPED_TRACE(testing::Message() << size << " samples, prefilter " << static_cast<int>(prefilter));
      const FilterBank bank = make_filter_bank(size, prefilter);
      const std::vector<double> samples = noise(size, random);
      const std::vector<double> coefficients = analyse(bank, samples);
      ASSERT_NEAR(energy(coefficients), energy(samples), 1e-7);
      ASSERT_THAT(synthesise(bank, coefficients), Pointwise(DoubleNear(1e-7), samples));
    }
  }
}

TEST(FilterBank, ACubicVelocityNeedsNoWavelets) {
  const FilterBank bank = make_filter_bank(150);
  std::vector<double> samples;
  samples.reserve(150);
  for (int frame = 0; frame < 150; ++frame) samples.push_back(3 + std::pow(frame / 50.0 - 1, 4));
  const std::vector<double> coefficients = analyse(bank, samples);
  for (std::size_t i = bank.coarse.size(); i < bank.size; ++i) EXPECT_NEAR(coefficients[i], 0, 1e-8) << i;
}

TEST(CoefficientGroups, DepthFirstOrderMakesEarlySamplesExactFromAFewCoefficients) {
  std::mt19937 random(2);
  const FilterBank bank = make_filter_bank(260);
  const std::vector<double> samples = noise(bank.size, random);
  const std::vector<double> coefficients = analyse(bank, samples);
  const std::vector<CoefficientGroup> groups = make_coefficient_groups(level_ends(bank), bank.due);
  std::vector<double> sent(bank.size);
  std::uint32_t sent_count = 0;
  for (const std::uint32_t index : depth_first_order(groups, 0)) {
    const CoefficientGroup& group = groups[index];
    const std::vector<double> rebuilt = synthesise(bank, sent);
    for (std::uint32_t i = 0; i < group.due; ++i) ASSERT_NEAR(rebuilt[i], samples[i], 1e-7);
    ASSERT_TRUE(group.due >= 30 || sent_count < bank.size / 3);
    std::copy_n(coefficients.begin() + group.first, group.count, sent.begin() + group.first);
    sent_count += group.count;
  }
  EXPECT_EQ(sent, coefficients);
}

TEST(FilterBank, SynthesisesSeveralSignalsAsItDoesEachAlone) {
  std::mt19937 random(3);
  constexpr std::size_t signal_count = 5;
  for (const std::uint32_t size : {1, 2, 7, 9, 30, 161}) {
    const FilterBank bank = make_filter_bank(size);
    const std::vector<double> samples = noise(size * signal_count, random);
    std::vector<double> coefficients(samples.size()), signal(size);
    for (std::size_t i = 0; i < signal_count; ++i) {
      for (std::size_t t = 0; t < size; ++t) signal[t] = samples[t * signal_count + i];
      const std::vector<double> own = analyse(bank, signal);
      for (std::size_t t = 0; t < size; ++t) coefficients[t * signal_count + i] = own[t];
    }
    EXPECT_THAT(synthesise(bank, coefficients, signal_count), Pointwise(DoubleNear(1e-7), samples)) << size;
  }
}

}  // namespace
}  // namespace aspen
