#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "formats/vrml/range_coder.h"

namespace aspen::vrml {

/// Tuples of numbers that are whole multiples of a decimal step.
struct Quantised {
  std::size_t width = 3;
  std::uint32_t units = 1, places = 0;  ///< The step is `units` over 10 to the power of `places`.
  std::vector<std::int64_t> steps;

  [[nodiscard]] std::size_t count() const { return steps.size() / width; }
  [[nodiscard]] std::vector<double> values() const;
};

/// The largest distance between a tuple of `a` and its counterpart in `b`.
double largest_distance(std::span<const double> a, std::span<const double> b, std::size_t width);

/// Judges what quantising has made of some values.
using Acceptance = std::function<bool(std::span<const double>)>;

/// Quantises on the coarsest step that `accepts`: one of 1, 2 and 5 times a power of ten, which finds the
/// grid that a model was drawn on, or else `safe_step` rounded down. Empty if the values span too many steps.
std::optional<Quantised> quantise(std::span<const double> values, std::size_t width, double safe_step,
                                  const Acceptance& accepts);

/// As above, so that no tuple moves further than `tolerance`.
std::optional<Quantised> quantise(std::span<const double> values, std::size_t width, double tolerance);

/// A tuple is predicted as `base`, or as `base + plus - minus`. These are earlier tuples; any other is zero.
struct Guide {
  std::int32_t base = -1, plus = -1, minus = -1;
};

/// Guides along a path, where each tuple continues the two before it.
std::vector<Guide> path_guides(std::size_t count);

/// Codes one tuple of whole numbers for each guide. A writer picks the cheapest of the ways to predict them.
void code_tuples(RangeCoder& coder, std::span<const Guide> guides, std::size_t width,
                 std::vector<std::int64_t>& steps);

/// Codes the step, and then the tuples.
void code_quantised(RangeCoder& coder, std::span<const Guide> guides, Quantised& values);

/// Takes `values` from what a scene's codes may still expand to. Throws Error if there is not so much left.
void spend(std::size_t& allowance, std::uint64_t values);

/// Codes a count, and spends on what it counts.
std::uint32_t code_count(RangeCoder& coder, Model model, std::size_t count, std::size_t& allowance);

}  // namespace aspen::vrml
