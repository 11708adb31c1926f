#include "formats/mesh/obj_writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <string>

#include "formats/io/output_file.h"
#include "formats/mesh/mtl.h"

namespace aspen {
namespace {

using Numbers = std::vector<std::uint32_t>;

/// Writes each distinct line once, and returns each corner's number among them, from 1.
template <typename Value, typename Spell>
Numbers write_listed(OutputFile& file, const std::vector<Value>& values, Spell spell) {
  std::map<std::string, std::uint32_t> known;
  Numbers numbers;
  for (const Value& value : values) {
    const auto [entry, is_new] = known.try_emplace(spell(value), known.size() + 1);
    if (is_new) file.write(entry->first);
    numbers.push_back(entry->second);
  }
  return numbers;
}

/// Writes the next faces or lines.
struct ElementWriter {
  char keyword;
  const IndexLists& lists;
  Numbers uvs, normals;
  std::size_t list = 0, corner = 0;

  void write(OutputFile& file, std::size_t count) {
    for (const std::size_t end = list + count; list < end; ++list) {
      std::string line(1, keyword);
      for (std::uint32_t i = 0; i < lists.sizes[list]; ++i, ++corner) {
        line += fmt::format(" {}", lists.indices[corner] + 1);
        if (!uvs.empty()) line += fmt::format("/{}", uvs[corner]);
        if (!normals.empty()) line += fmt::format("{}/{}", uvs.empty() ? "/" : "", normals[corner]);
      }
      file.write(line += '\n');
    }
  }
};

void write_vertices(OutputFile& file, const Mesh& mesh, Vec3 origin, double tolerance) {
  const int decimals = static_cast<int>(std::ceil(-std::log10(std::clamp(tolerance, 1e-12, 1e-3)) + 2.999));
  const std::vector<Rgba>& at_corners = mesh.appearance.colours;
  std::vector<Rgba> colours(at_corners.empty() ? 0 : mesh.vertices.size(), {255, 255, 255, 255});
  for (std::size_t corner = at_corners.size(); corner-- > 0;)
    colours[mesh.faces.indices[corner]] = at_corners[corner];
  for (std::size_t i = 0; i < mesh.vertices.size(); ++i) {
    const Vec3 at = mesh.vertices[i] + origin;
    file.write(fmt::format("v {1:.{0}f} {2:.{0}f} {3:.{0}f}", decimals, at.x, at.y, at.z));
    file.write(colours.empty() ? "\n"
                               : fmt::format(" {:.4f} {:.4f} {:.4f}\n", colours[i][0] / 255.0,
                                             colours[i][1] / 255.0, colours[i][2] / 255.0));
  }
}

}  // namespace

void write_obj(const std::filesystem::path& path, const Mesh& mesh, Vec3 origin, double tolerance) {
  const Appearance& look = mesh.appearance;
  OutputFile file(path);
  file.write(fmt::format("# Written by Aspen. Metres, {} up.\n", "XYZ"[static_cast<int>(mesh.up)]));
  const std::string library = obj_word(path.stem().string()) + ".mtl";
  if (!look.parts.empty()) file.write(fmt::format("mtllib {}\n", library));
  write_vertices(file, mesh, origin, tolerance);
  ElementWriter faces{'f', mesh.faces}, lines{'l', mesh.lines};
  faces.uvs = write_listed(file, look.uvs[0],
                           [](Uv uv) { return fmt::format("vt {:.8g} {:.8g}\n", uv[0], 1.0 - uv[1]); });
  faces.normals = write_listed(
      file, look.normals, [](Point n) { return fmt::format("vn {:.4f} {:.4f} {:.4f}\n", n.x, n.y, n.z); });
  if (look.parts.empty()) {
    faces.write(file, mesh.faces.sizes.size());
    lines.write(file, mesh.lines.sizes.size());
    return file.commit();
  }
  const std::vector<std::string> materials = write_mtl(path.parent_path() / library, look);
  for (const Part& part : look.parts) {
    // Importers split a file at `o`, and with it the order of its vertices.
    if (!part.name.empty()) file.write(fmt::format("g {}\n", obj_word(part.name)));
    file.write(fmt::format("usemtl {}\n", materials[part.material]));
    faces.write(file, part.face_count);
    lines.write(file, part.line_count);
  }
  file.commit();
}

}  // namespace aspen
