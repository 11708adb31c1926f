#include <fmt/format.h>

#include "aspen/authoring/error.h"
#include "aspen/authoring/scene.h"
#include "stream/http/site.h"
#include "stream/udp/asset.h"

namespace aspen {
namespace {

class SingleFile : public Scene {
 public:
  explicit SingleFile(std::shared_ptr<const Asset> file) : file_(std::move(file)) {}

  [[nodiscard]] std::uint32_t member_count() const override { return 1; }
  [[nodiscard]] std::vector<Interest> weigh(const std::optional<Viewpoint>& /*viewpoint*/) const override {
    return {Interest{}};
  }
  [[nodiscard]] std::shared_ptr<const Asset> open(std::uint32_t /*member*/) const override { return file_; }

 private:
  std::shared_ptr<const Asset> file_;
};

/// Shorter than the file if that shrinks meanwhile.
Bytes read_start(const OpenFile& file, std::size_t size) {
  Bytes bytes(size);
  std::size_t filled = 0;
  while (const std::size_t count =
             file.read(filled, {reinterpret_cast<char*>(bytes.data()) + filled, size - filled})) {
    filled += count;
  }
  bytes.resize(filled);
  return bytes;
}

}  // namespace

FileCache::FileCache(const std::filesystem::path& path, std::uint64_t capacity)
    : FileCache(Site(path, {}), capacity) {}
FileCache::FileCache(Site site, std::uint64_t capacity)
    : site_(std::make_shared<const Site>(std::move(site))), capacity_(capacity) {}

std::shared_ptr<const Asset> FileCache::open(const std::string& name) {
  const std::unique_ptr<OpenFile> file = site_->open(name);
  if (!file) return nullptr;
  if (std::shared_ptr<const Asset> shared = assets_[file->version()].lock()) return shared;

  std::erase_if(assets_, [](const auto& entry) { return entry.second.expired(); });
  std::uint64_t held = 0;
  for (const auto& [version, weak] : assets_) {
    if (const std::shared_ptr<const Asset> asset = weak.lock()) held += asset->file().size();
  }
  try {
    if (file->size() > largest_asset)
      throw Error(fmt::format("it is larger than {} bytes; fetch it over HTTP", largest_asset));
    if (held + file->size() > capacity_) throw Error("the server has no room for it now; try again later");
    // Some other kind of file is turned away before it is all read.
    if (file->size() > largest_chunk) const Asset start(read_start(*file, largest_chunk));
    Bytes bytes = read_start(*file, file->size());
    if (version(name) != file->version()) throw Error("it changed while it was being read; try again");
    auto asset = std::make_shared<const Asset>(std::move(bytes));
    assets_[file->version()] = asset;
    return asset;
  } catch (const Error& error) {
    throw Error(name + ": " + error.what());
  }
}

std::string FileCache::version(const std::string& name) const {
  const std::unique_ptr<OpenFile> file = site_->open(name);
  return file ? file->version() : "";
}

std::shared_ptr<const Scene> find_file(const std::string& name, FileCache& cache) {
  std::shared_ptr<const Asset> file = cache.open(name);
  return file ? std::make_shared<SingleFile>(std::move(file)) : nullptr;
}

}  // namespace aspen
