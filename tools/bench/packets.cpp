#include <cmath>
#include <numbers>

#include "animation/encode/segment_group_fit.h"
#include "animation/received.h"
#include "aspen/player.h"
#include "formats/aspen_file.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

/// The orthonormal DCT, or its inverse.
void cosine_transform(std::span<double> values, bool is_inverse) {
  const std::vector<double> given(values.begin(), values.end());
  const auto size = static_cast<double>(values.size());
  std::ranges::fill(values, 0);
  for (std::uint32_t k = 0; k < values.size(); ++k) {
    for (std::uint32_t t = 0; t < values.size(); ++t) {
      const double entry =
          std::sqrt((k == 0 ? 1 : 2) / size) * std::cos(std::numbers::pi * k * (t + 0.5) / size);
      values[is_inverse ? t : k] += entry * given[is_inverse ? k : t];
    }
  }
}

/// Aspen's wavelets, with each level of 8 coefficients or more split into bands by ideal filters.
class Packets final : public Transform {
 public:
  Packets(std::uint32_t count, std::size_t bands) {
    const std::unique_ptr<Transform> plain = wavelets().make(count);
    level_ends = plain->level_ends;
    due.resize(count);
    for (std::uint32_t t = 0; t < count; ++t) {
      std::vector<double> impulse(count);
      impulse[t] = 1;
      split(columns_.emplace_back(plain->analyse(impulse)), bands, false);
      split(impulse, bands, true);
      functions_.push_back(plain->synthesise(impulse));
    }
  }

  [[nodiscard]] std::vector<double> analyse(std::span<const double> samples) const override {
    return mix(columns_, samples);
  }
  [[nodiscard]] std::vector<double> synthesise(std::span<const double> coefficients) const override {
    return mix(functions_, coefficients);
  }

 private:
  using Vectors = std::vector<std::vector<double>>;

  static std::vector<double> mix(const Vectors& vectors, std::span<const double> weights) {
    std::vector<double> sum(vectors.size());
    for (std::size_t k = 0; k < sum.size(); ++k) {
      for (std::size_t i = 0; weights[k] != 0 && i < sum.size(); ++i) sum[i] += weights[k] * vectors[k][i];
    }
    return sum;
  }

  /// Or joins them again.
  void split(std::vector<double>& coefficients, std::size_t bands, bool joins) const {
    for (std::size_t i = 1; i < level_ends.size(); ++i) {
      const std::span level = std::span(coefficients).first(level_ends[i]).subspan(level_ends[i - 1]);
      if (level.size() < 8) continue;
      if (!joins) cosine_transform(level, false);
      for (std::size_t band = 0; band < bands; ++band) {
        cosine_transform(level.first(level.size() * (band + 1) / bands).subspan(level.size() * band / bands),
                         !joins);
      }
      if (joins) cosine_transform(level, true);
    }
  }

  Vectors columns_, functions_;
};

/// The quantiser's estimate for each track in each segment of the first segment group.
std::vector<double> bits_by_track(const MovingInput& input, const Received& received,
                                  const EncodeOptions& options) {
  const Header& header = received.header;
  const std::size_t frames = std::min(header.frame_count, header.reel_segments * header.segment_frames);
  std::vector<double> bits;
  for (const FittedSegmentGroup::Segment& segment :
       fit_segment_group(header, *received.graph, 0,
                         std::span(input.motion.points).first(frames * header.track_count), 1, options,
                         [](double) {})
           .segments) {
    for (const Residual& residual : segment.residuals) bits.push_back(residual.bits);
  }
  return bits;
}

/// Plays every frame in turn. The player stays, so that only the first round makes its table of functions.
std::function<void()> playing(const Decoder& decoder) {
  return [player = std::make_shared<Player>(decoder), header = decoder.header()] {
    player->seek(0);
    for (std::uint32_t frame = 0; frame < header->frame_count; ++frame) player->advance(1 / header->fps);
  };
}

}  // namespace

void report_packets(Inputs& inputs) {
  start_table("Wavelet packets",
              "Bytes over those of the plain wavelets, with every track's levels split into bands. In "
              "brackets is the time to play. The last "
              "column is an estimate, in which each track takes the best of the three in each segment, and "
              "pays for naming it.",
              {"input", "2 bands", "4 bands", "each track's best"});
  for (std::size_t i = 0; i < inputs.moving_count(); ++i) {
    MovingInput& input = inputs.moving(i);
    Decoder decoder;
    feed_whole(encoded(input), decoder);
    const auto size = static_cast<double>(encoded(input).size());
    const std::vector<double> plain = bits_by_track(input, decoder.received(), {});
    std::vector<double> best = plain;
    Row row{input.name};
    for (const std::size_t bands : {2, 4}) {
      const auto make = [=](std::uint32_t count) { return std::make_unique<Packets>(count, bands); };
      const EncodeOptions options{.transform = {UINT8_MAX, make}};
      const Bytes bytes = encode(input, options);
      Decoder split(options.transform);
      feed_whole(bytes, split);
      const std::vector<double> times = least_times({playing(split), playing(decoder)}, 15);
      row.push_back(ratio(static_cast<double>(bytes.size()) / size) + " (" + ratio(times[0] / times[1]) +
                    ")");
      std::ranges::transform(best, bits_by_track(input, decoder.received(), options), best.begin(),
                             [](double a, double b) { return std::min(a, b); });
    }
    double saved = 0;
    for (std::size_t k = 0; k < best.size(); ++k)
      saved += plain[k] - best[k] - (best[k] > 0 ? std::log2(3) : 0);
    row.push_back(ratio(1 - saved / 8 / size));
    print_row(row);
  }
}

}  // namespace aspen::bench
