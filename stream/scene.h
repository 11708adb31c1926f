#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "stream/viewpoint.h"

namespace aspen {

class Asset;
class FileCache;

inline constexpr std::uint32_t most_members = 1 << 20;

/// How much a viewer wants one asset of a scene.
struct Interest {
  std::uint32_t member = 0;
  /// A chunk is worth `weight * 2^(importance / 4)` for each of its bytes. Only ratios of weights matter.
  /// A plant's importance counts squared shape tolerances, so its weight is the square of that tolerance's
  /// size on screen.
  double weight = 1;
  /// Only the chunks that start within so many bytes of its file are wanted.
  std::uint32_t bytes = UINT32_MAX;
};

/// What one session streams: files of chunks, which are its assets, weighed by the viewpoint.
/// Clients may share a scene. A server calls it from one thread.
class Scene {
 public:
  virtual ~Scene() = default;

  /// At most `most_members`.
  [[nodiscard]] virtual std::uint32_t member_count() const = 0;

  /// The assets that are wanted now, each once and in any order. One that is left out, or weighs zero,
  /// waits. `viewpoint` is empty until the client reports one. Its numbers are finite, but otherwise the
  /// client's own. A server asks at most ten times a second for each client, and only after a change.
  [[nodiscard]] virtual std::vector<Interest> weigh(const std::optional<Viewpoint>& viewpoint) const = 0;

  /// Called when an asset is first needed, and again if the client drops it and it is wanted once more.
  /// Throws Error, which ends the session with that message, when it is gone or belongs to another version of
  /// the scene.
  [[nodiscard]] virtual std::shared_ptr<const Asset> open(std::uint32_t member) const = 0;
};

/// Turns the name that a client asks for into a scene, or into null if there is none. The file cache outlives
/// the scene. It may throw Error, whose message goes to the client.
using SceneFinder = std::function<std::shared_ptr<const Scene>(const std::string& name, FileCache& cache)>;

/// The finder for plain files: a scene whose only asset is the file of that name.
std::shared_ptr<const Scene> find_file(const std::string& name, FileCache& cache);

}  // namespace aspen
