#include "stream/http/static_site.h"

#include <fmt/format.h>

#include <fstream>

#include "aspen/authoring/error.h"
#include "formats/io/output_file.h"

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

bool is_viewer(const fs::path& page) {
  std::string start(1024, 0);
  std::ifstream(page).read(start.data(), static_cast<std::streamsize>(start.size()));
  return start.find(R"(<meta name="generator" content="Aspen")") != std::string::npos;
}

}  // namespace

std::size_t export_site(const Site& site, const fs::path& folder) {
  const std::vector<std::string> pages = site.page_names();
  const std::string front_page = "index.html";
  for (const std::string& page : pages) {
    std::error_code unused;
    if (fs::exists(folder / page, unused) && !is_viewer(folder / front_page)) {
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
  // The folder may lie inside the site, whose list must not name the copies.
  const Content list = site.content(pages.back()).value();
  // The front page marks the folder as an export. The list goes last, so that it never names what is missing.
  copy(front_page);
  for (const std::string& name : files) {
    for (const std::string& part : site.parts_of(name)) copy(part);
    copy(name);
  }
  for (const std::string& name : std::span(pages).first(pages.size() - 1)) copy(name);
  write_content(list, folder / pages.back());
  return files.size();
}

}  // namespace aspen
