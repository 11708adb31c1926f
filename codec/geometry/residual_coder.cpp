#include "codec/geometry/residual_coder.h"

#include <cstdlib>

namespace aspen {

Guesses<Triple> stencil_at(const Topology& topology, std::span<const std::uint32_t> ids, std::uint32_t corner,
                           std::uint32_t lag) {
  const Topology& t = topology;
  Guesses<Triple> guesses;
  const auto offer = [&](Guess guess, std::uint32_t a, std::uint32_t b, std::uint32_t less) {
    const auto is_known = [&](std::uint32_t other) {
      return other != Topology::none && ids[other] < ids[corner];
    };
    if (!guesses.has(guess) && is_known(a) && is_known(b) && is_known(less)) guesses.set(guess, {a, b, less});
  };
  const std::uint32_t before = t.previous(corner), after = t.next(corner), far = t.previous(before);
  if (lag > 0) {
    offer(from_twin, before, corner - lag, before - lag);
    offer(from_twin, corner - lag, corner - lag, corner - lag);
  }
  // The corner across each edge, at the vertex of the edge's end.
  const std::uint32_t gate = t.opposite(far), left = t.opposite(before), right = t.opposite(corner);
  if (far == after) {
    offer(from_parallelogram, before, after, t.previous(gate));
    offer(from_parallelogram_before, after, t.next(t.next(left)), before);
    offer(from_parallelogram_after, before, t.previous(right), after);
    offer(from_line_before, before, before, t.previous(t.opposite(t.previous(gate))));
    offer(from_line_after, after, after, t.previous(t.opposite(t.next(gate))));
  } else {
    offer(from_parallelogram, before, after, far);
    offer(from_parallelogram_before, before, t.previous(left), t.next(t.next(left)));
    offer(from_parallelogram_after, after, t.next(t.next(right)), t.previous(right));
    offer(from_line_before, before, before, t.previous(gate));
    offer(from_line_after, before, before, far);
  }
  offer(from_corner_before, before, before, before);
  offer(from_corner_after, after, after, after);
  return guesses;
}

unsigned ResidualCoder::code_choice(ArithmeticCoder& coder, std::uint32_t mask, unsigned choice) {
  auto& models =
      choices_[(mask >> from_parallelogram) % 2 + (mask >> from_corner_before) % 2 * 2][last_choice_];
  unsigned guess = 0;
  for (; mask > 1; mask /= 2, ++guess) {
    if (mask % 2 == 1 && coder.bit(models[guess], guess == choice)) break;
  }
  return guess;
}

void ResidualCoder::code_miss(ArithmeticCoder& coder, unsigned choice, unsigned channels, Steps& miss) {
  constexpr std::uint64_t unit = ArithmeticCoder::size_unit, largest = unit << 24;
  // A value that misses by more than usual on one channel tends to on the next.
  std::uint64_t usual = 0, found = 0;
  for (unsigned channel = 0; channel < channels; ++channel) {
    History& history = histories_[choice][channel];
    const std::uint64_t expected =
        found == 0 ? history.size : std::min(history.size * (usual + 2 * found) / (3 * usual), largest);
    const unsigned context = (history.was_zero ? 1 : 0) + (found == 0 ? 2 : 0) +
                             (expected > 6 * unit   ? 8
                              : expected > 2 * unit ? 4
                                                    : 0);
    std::int32_t& value = miss[channel];
    if (coder.bit(history.is_zero[context], value == 0)) {
      value = 0;
    } else {
      NumberModel& model = sizes_[choice < from_corner_before ? 0 : 1];
      const auto size = static_cast<std::int32_t>(
          coder.number(model, std::abs(value) - 1, expected - std::min(expected, unit)) + 1);
      value = coder.bit(model.sign, value < 0) ? -size : size;
    }
    const std::uint64_t size = std::min(unit * std::abs(value), largest);
    usual += history.size;
    found += size;
    if (&coder != &coder_) continue;
    history.was_zero = value == 0;
    if (value != 0) history.size = (5 * history.size + std::min(size, 16 * history.size)) / 6;
  }
}

unsigned ResidualCoder::cheapest(Guesses<Steps>& misses, unsigned channels, std::uint32_t allowed) {
  // A guess that is far worse than the best is not worth weighing.
  constexpr std::uint64_t margin = 6;
  std::array<std::uint64_t, guess_count> sizes{};
  std::uint64_t least = UINT64_MAX;
  for (unsigned guess = 0; guess < guess_count; ++guess) {
    if ((allowed >> guess) % 2 == 0) continue;
    for (unsigned channel = 0; channel < channels; ++channel)
      sizes[guess] += std::abs(misses.values[guess][channel]);
    least = std::min(least, sizes[guess]);
  }
  unsigned best = 0;
  std::uint32_t lightest = UINT32_MAX;
  for (unsigned guess = 0; guess < guess_count; ++guess) {
    if ((allowed >> guess) % 2 == 0 || sizes[guess] > margin * least + 2) continue;
    ArithmeticCoder scales = ArithmeticCoder::scales();
    code_miss(scales, code_choice(scales, misses.mask, guess), channels, misses.values[guess]);
    // The models favour what has been taken before, so a better guess needs help to get its turn.
    constexpr std::uint32_t help = 256;
    const std::uint32_t weight = scales.weight() + (sizes[guess] > least ? help : 0);
    if (weight >= lightest) continue;
    lightest = weight;
    best = guess;
  }
  return best;
}

unsigned ResidualCoder::code(Guesses<Steps>& misses, unsigned channels, std::uint32_t allowed) {
  last_choice_ = code_choice(coder_, misses.mask, coder_.reads() ? 0 : cheapest(misses, channels, allowed));
  code_miss(coder_, last_choice_, channels, misses.values[last_choice_]);
  return last_choice_;
}

}  // namespace aspen
