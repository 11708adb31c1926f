#include "forest/build/stand_folder.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <fstream>

#include "aspen/authoring/error.h"
#include "forest/build/text_lists.h"
#include "platform/files.h"

namespace aspen::forest {
namespace {

namespace fs = std::filesystem;

/// A hidden folder beside the target, which is removed unless it has taken the target's place.
class StagingFolder {
 public:
  explicit StagingFolder(const fs::path& name) : name_(name) {
    std::error_code error;
    target_ = weakly_canonical(absolute(name), error);
    check(error);
    if (!target_.has_filename()) target_ = target_.parent_path();
    if (exists(target_, error)) check_replaceable();
    for (int attempt = 0; staging_.empty(); ++attempt) {
      const fs::path path = target_.parent_path() / fmt::format(".aspen-{}-{}.part", getpid(), attempt);
      if (create_directory(path, error)) staging_ = path;
      if (error == std::errc::no_such_file_or_directory) fail("the folder that would hold it does not exist");
      if (error != std::errc::file_exists) check(error);
    }
  }
  ~StagingFolder() {
    std::error_code ignored;
    remove_all(staging_, ignored);
  }
  StagingFolder(const StagingFolder&) = delete;
  StagingFolder& operator=(const StagingFolder&) = delete;

  /// `produce` is given a function that writes a piece of the file.
  template <typename Produce>
  void write(const fs::path& name, Produce produce) {
    std::error_code error;
    create_directories((staging_ / name).parent_path(), error);
    check(error);
    std::ofstream file(staging_ / name, std::ios::binary);
    produce([&](std::string_view piece) { file << piece; });
    file.close();
    if (!file) check({errno != 0 ? errno : EIO, std::generic_category()});
  }

  void write_text(const fs::path& name, std::string_view text) {
    write(name, [&](const auto& put) { put(text); });
  }

  void commit() {
    std::error_code error;
    const bool replaces = exists(target_, error);
    if (replaces) keep_strangers();
    check(error);
    check(platform::sync_folder(staging_));
    if (replaces) return check(platform::swap_folders(staging_, target_));
    rename(staging_, target_, error);
    check(error);
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw Error(fmt::format("{}: cannot write a stand there: {}", name_.string(), cause));
  }
  void check(std::error_code error) const {
    if (error) fail(error.message());
  }

  void check_replaceable() const {
    std::error_code error;
    if (!is_directory(target_, error)) fail("it is a file, and a stand is a folder");
    if (equivalent(target_, ".", error))
      fail("it is the current folder, which cannot be swapped; build from outside it");
    if (!exists(target_ / manifest_name, error) && !fs::is_empty(target_, error))
      fail("it holds other files and no stand; name a new folder");
  }

  static bool is_build_folder(const fs::directory_entry& entry) {
    const std::string name = entry.path().filename();
    return name.size() == 16 && name.find_first_not_of("0123456789abcdef") == std::string::npos &&
           exists(entry.path() / "0.tile");
  }

  void keep_strangers() const {
    check_replaceable();
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(target_, error)) {
      const fs::path kept = staging_ / entry.path().filename();
      if (exists(kept) || is_build_folder(entry)) continue;
      copy(entry, kept, fs::copy_options::recursive | fs::copy_options::copy_symlinks, error);
      check(error);
    }
    check(error);
    permissions(staging_, status(target_).permissions(), error);
  }

  fs::path name_, target_, staging_;
};

}  // namespace

void write_stand(const fs::path& folder, const Stand& stand) {
  StagingFolder staging(folder);
  staging.write_text("representatives.txt", representative_list(stand));
  staging.write("instances.txt", [&](const auto& put) { write_instance_list(stand, put); });
  staging.write_text("distortion.txt", distortion_list(stand));
  for (std::uint32_t member = 0; member < stand.assets.size(); ++member) {
    const Bytes& file = stand.assets[member];
    staging.write_text(stand.manifest.name_of(member),
                       {reinterpret_cast<const char*>(file.data()), file.size()});
  }
  staging.commit();
}

void check_stand_writable(const fs::path& folder) { const StagingFolder trial(folder); }

}  // namespace aspen::forest
