#include "codec/encode/plant_fit.h"

#include <gtest/gtest.h>

#include <random>

namespace aspen {
namespace {

TEST(PlantFit, PutsTheTipOfAnyTwigWithinTheTolerance) {
  std::mt19937 random(1);
  std::normal_distribution<double> any;
  const double reach = 1 / lattice_step(1);
  for (int trial = 0; trial < 300'000; ++trial) {
    // The gaps between tips are widest halfway from one sphere to the next.
    const double size = trial % 12 + 0.5 + 0.1 * any(random);
    const Vec3 chord = normalized({any(random), any(random), any(random)}) * size;
    Instance instance;
    aim_instance(instance, chord, {}, reach);
    ASSERT_LE(distance(instance_frame(instance, {}, Up::z).z * instance.length, chord), reach) << trial;
  }
}

}  // namespace
}  // namespace aspen
