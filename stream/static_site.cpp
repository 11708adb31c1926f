#include "stream/static_site.h"

#include <fmt/core.h>

#include "codec/error.h"
#include "formats/output_file.h"

namespace aspen {
namespace {

namespace fs = std::filesystem;

void write_content(const Content& content, const fs::path& path) {
  std::error_code problem;
  fs::create_directories(path.parent_path(), problem);
  if (problem)
    throw Error(
        fmt::format("{}: cannot make the folder: {}", path.parent_path().string(), problem.message()));
  OutputFile file(path);
  std::string block(std::size_t{1} << 16, 0);
  for (std::uint64_t offset = 0; offset < content.size();) {
    const std::size_t size = content.read(offset, block);
    if (size == 0) throw Error(path.string() + ": its source shrank while it was being copied");
    file.write(std::string_view(block).substr(0, size));
    offset += size;
  }
  file.commit();
}

}  // namespace

std::size_t export_site(const Site& site, const fs::path& folder) {
  const std::vector<std::string> pages = site.page_names();
  const auto is_there = [&](const std::string& name) {
    std::error_code unused;
    return fs::exists(folder / name, unused);
  };
  // Written first, this marks the folder as an export even if that was interrupted.
  const std::string mark = "aspen.wasm";
  for (const std::string& page : pages) {
    if (is_there(page) && !is_there(mark)) {
      throw Error(fmt::format("{}: it is not Aspen's, and would be replaced; export to a folder of its own",
                              (folder / page).string()));
    }
  }
  const std::vector<std::string> files = site.file_names();
  if (files.empty()) throw Error("there is no .aspen file to export");
  const auto copy = [&](const std::string& name) {
    const std::optional<Content> content = site.content(name);
    if (!content) throw Error(name + ": it can no longer be read");
    write_content(*content, folder / name);
  };
  // The list goes last, so that a site that is live never names what it lacks.
  if (site.content(mark)) copy(mark);
  for (const std::string& name : files) copy(name);
  for (const std::string& name : pages) copy(name);
  return files.size();
}

}  // namespace aspen
