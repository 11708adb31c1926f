#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>

#include "stream/http/site.h"
#include "stream/udp/asset.h"

namespace aspen {

/// Reads a site's files as assets, and keeps one copy of each for as long as any client needs it.
class FileCache {
 public:
  /// The assets in use may take `capacity` bytes together.
  explicit FileCache(Site site, std::uint64_t capacity = 1 << 30)
      : site_(std::move(site)), capacity_(capacity) {}

  /// The file as it is now, which no later change to it can touch. Null if the site does not give it out.
  /// Throws Error if it is not made of sound chunks, or if there is no room for it.
  std::shared_ptr<const Asset> open(const std::string& name);

  /// Differs once the file has been changed or replaced. Empty if the site does not give it out.
  [[nodiscard]] std::string version(const std::string& name) const;

 private:
  Site site_;
  std::uint64_t capacity_;
  /// By version, which also tells files apart.
  std::map<std::string, std::weak_ptr<const Asset>> assets_;
};

}  // namespace aspen
