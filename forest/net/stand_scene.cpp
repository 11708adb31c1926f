#include <filesystem>
#include <map>

#include "aspen/authoring/error.h"
#include "aspen/authoring/scene.h"
#include "forest/survey.h"
#include "stream/udp/asset.h"

namespace aspen::forest {
namespace {

/// Decoded tiles are kept for all clients, up to about 50 MB.
constexpr std::size_t most_tiles_kept = 1000;
/// Far above any plant's, since nothing is of use without it.
constexpr double manifest_weight = 1e12;

class StandScene final : public Scene {
 public:
  StandScene(FileCache& cache, const std::filesystem::path& name, std::shared_ptr<const Asset> first)
      : cache_(cache), folder_(name.parent_path()), first_(std::move(first)) {
    const Result<Manifest> manifest = read_manifest(first_->file());
    if (!manifest) throw Error(name.string() + ": " + manifest.error());
    manifest_ = *manifest;
  }

  [[nodiscard]] std::uint32_t member_count() const override { return manifest_.member_count(); }

  [[nodiscard]] std::vector<Interest> weigh(const std::optional<Viewpoint>& viewpoint) const override {
    std::vector<Interest> interests{{0, manifest_weight}};
    if (!viewpoint) return interests;
    if (tiles_.size() > most_tiles_kept) tiles_.clear();
    const Sight sight(*viewpoint);
    const Survey needs = survey(manifest_, sight, [this](std::uint32_t index) { return tile(index); });
    for (const TileNeed& need : needs.tiles) interests.push_back({need.member, need.weight});
    for (const ModelNeed& need : needs.models) {
      // A small plant's opening removes little error, but without it the plant is not there at all.
      const double least =
          need.in_view && need.stretches == 1 ? std::pow(sight.pixels_per_metre(need.distance), 2) : 0;
      interests.push_back({need.member, std::max(need.weight, least),
                           manifest_.models[need.member - 1].stretches[need.stretches - 1].end});
    }
    return interests;
  }

  [[nodiscard]] std::shared_ptr<const Asset> open(std::uint32_t member) const override {
    // The other files are named by the build, so they are this stand's or gone.
    std::shared_ptr<const Asset> file =
        member == 0 ? first_ : cache_.open(folder_ / manifest_.name_of(member));
    if (!file) throw Error(manifest_.name_of(member) + " is gone; if the stand was rebuilt, visit it again");
    return file;
  }

 private:
  /// A tile that cannot be read is still listed, so that the client hears why.
  const Tile* tile(std::uint32_t index) const {
    if (const auto found = tiles_.find(index); found != tiles_.end()) return &found->second;
    try {
      const Result<Tile> read = read_tile(open(manifest_.member_of_tile(index))->file(), index, manifest_);
      return read ? &(tiles_[index] = *read) : nullptr;
    } catch (const Error&) {
      return nullptr;
    }
  }

  FileCache& cache_;
  std::filesystem::path folder_;
  std::shared_ptr<const Asset> first_;
  Manifest manifest_;
  mutable std::map<std::uint32_t, Tile> tiles_;
};

}  // namespace

SceneFinder stand_finder() {
  // By the manifest's version, so that the clients of one stand share its tiles.
  using Scenes = std::map<std::string, std::weak_ptr<const Scene>>;
  return [scenes = Scenes()](const std::string& name, FileCache& cache) mutable {
    std::filesystem::path path = name;
    if (path.filename() != manifest_name) path /= manifest_name;
    std::shared_ptr<const Asset> manifest = cache.open(path);
    if (!manifest) return find_file(name, cache);
    std::erase_if(scenes, [](const auto& entry) { return entry.second.expired(); });
    std::weak_ptr<const Scene>& known = scenes[cache.version(path)];
    std::shared_ptr<const Scene> scene = known.lock();
    if (!scene) known = scene = std::make_shared<StandScene>(cache, path, std::move(manifest));
    return scene;
  };
}

}  // namespace aspen::forest
