#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "aspen/authoring/scene.h"
#include "stream/udp/asset.h"
#include "tools/link_test/channel.h"
#include "tools/link_test/playback.h"

namespace aspen::links {

/// The schedulers, and FIFO with each chunk held back until all that were sent before it are there, as by
/// TCP.
enum class Scheme : std::uint8_t { ordered, naive, fifo, greedy };
inline constexpr std::array schemes{Scheme::ordered, Scheme::naive, Scheme::fifo, Scheme::greedy};

constexpr std::string_view name_of(Scheme scheme) {
  return std::array{"Ordered", "Naive", "FIFO", "Greedy"}[static_cast<std::size_t>(scheme)];
}

/// Copies of one file that stand one, two and more spacings ahead of the default Viewpoint.
class Avenue : public Scene {
 public:
  /// Throws Error unless `file` is a whole, sound stream.
  Avenue(Bytes file, std::uint32_t count);

  [[nodiscard]] std::uint32_t member_count() const override { return count_; }
  [[nodiscard]] std::vector<Interest> weigh(const std::optional<Viewpoint>& viewpoint) const override;
  [[nodiscard]] std::shared_ptr<const Asset> open(std::uint32_t /*member*/) const override { return file_; }

  [[nodiscard]] const Asset& file() const { return *file_; }
  /// It has been fed the file.
  [[nodiscard]] const Decoder& whole() const { return whole_; }

 private:
  std::shared_ptr<const Asset> file_;
  std::uint32_t count_;
  Decoder whole_;
};

/// One session, from the first request until all has arrived. Times are seconds from that request.
struct Trial {
  static constexpr double frame_time = 1.0 / 60;
  /// It is cut off after so long.
  static constexpr double longest = 3600;

  /// For each asset and chunk, when it came off the link, and when the decoder could have it, or `never`.
  std::vector<std::vector<double>> landings, arrivals;
  double end = 0;
  std::string failure;  ///< Empty if all arrived.
  /// Of the nearest asset.
  Viewing viewing;
  std::vector<double> playheads;  ///< After each `frame_time`.
};

/// Without a policy nothing plays, and the client reports no playhead.
Trial run_trial(const std::shared_ptr<const Avenue>& scene, Scheme scheme, std::optional<Policy> policy,
                const Link& link, std::uint64_t seed);

}  // namespace aspen::links
