#include "formats/mesh/obj_writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "formats/io/output_file.h"

namespace aspen {
namespace {

void write_elements(OutputFile& file, char keyword, const IndexLists& lists) {
  std::size_t next = 0;
  for (const std::uint32_t size : lists.sizes) {
    std::string line(1, keyword);
    for (std::uint32_t i = 0; i < size; ++i) line += fmt::format(" {}", lists.indices[next++] + 1);
    file.write(line += '\n');
  }
}

}  // namespace

void write_obj(const std::filesystem::path& path, const Mesh& mesh, Vec3 origin, double tolerance) {
  const int decimals = static_cast<int>(std::ceil(-std::log10(std::clamp(tolerance, 1e-12, 1e-3)) + 2.999));
  OutputFile file(path);
  file.write(fmt::format("# Written by Aspen. Metres, {} up.\n", "XYZ"[static_cast<int>(mesh.up)]));
  for (const Vec3 vertex : mesh.vertices) {
    const Vec3 at = vertex + origin;
    file.write(fmt::format("v {1:.{0}f} {2:.{0}f} {3:.{0}f}\n", decimals, at.x, at.y, at.z));
  }
  write_elements(file, 'f', mesh.faces);
  write_elements(file, 'l', mesh.lines);
  file.commit();
}

}  // namespace aspen
