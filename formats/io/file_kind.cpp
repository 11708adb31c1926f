#include "formats/io/file_kind.h"

#include <array>

#include "aspen/authoring/error.h"
#include "codec/container/impostor.h"
#include "formats/io/foreign_files.h"
#include "formats/io/input_file.h"
#include "formats/io/text_file.h"

namespace aspen {
namespace {

constexpr std::array<std::string_view, 11> names{"aspen", "mtg", "obj",  "mdd", "pc2", "csv",
                                                 "mat",   "ply", "gltf", "glb", "vrml"};

}  // namespace

std::filesystem::path without_gz(const std::filesystem::path& path) {
  return lower_case(path.extension().string()) == ".gz" ? path.parent_path() / path.stem() : path;
}

std::optional<FileKind> kind_of(const std::filesystem::path& path) {
  const std::string extension = lower_case(without_gz(path).extension().string());
  if (is_among(extension, ".txt .tsv .dat .xlsx .xlsm")) return FileKind::csv;
  if (extension == ".wrl" || extension == ".wrz" || extension == ".x3dv" || extension == ".x3dvz")
    return FileKind::vrml;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!extension.empty() && extension.substr(1) == names[i]) return static_cast<FileKind>(i);
  }
  return std::nullopt;
}

FileKind input_kind(const std::filesystem::path& path) {
  if (path == "-") return FileKind::aspen;
  const std::optional<FileKind> kind = kind_of(path);
  // A pipe cannot be read twice.
  if (std::error_code unused; kind && !is_regular_file(path, unused)) return *kind;
  InputFile file(path);  // That it is missing, or a folder, is the better complaint.
  std::string start(impostor_bytes, 0);
  start.resize(file.read(std::as_writable_bytes(std::span(start))));
  refuse_impostor(file.name(), start);
  if (kind) return *kind;
  refuse_foreign_format(path);
  if (is_among(lower_case(without_gz(path).extension().string()), ".geojson .json"))
    throw Error(file.name() + ": this is no plant or mesh; if it lists plants, `aspen forest` reads it");
  throw Error(file.name() +
              ": its extension is none that Aspen reads: .mtg, .csv, .tsv, .txt, .dat, .xlsx, .mat, .ply, "
              ".obj, .gltf, .glb, .wrl, .x3dv, .mdd, .pc2 or .aspen");
}

std::string_view name_of(FileKind kind) { return names[static_cast<std::size_t>(kind)]; }

}  // namespace aspen
