#include "formats/io/foreign_files.h"

#include <fmt/format.h>

#include <array>

#include "codec/container/impostor.h"
#include "formats/io/file_kind.h"
#include "formats/io/text_file.h"

namespace aspen {
namespace {

struct ForeignFormat {
  std::string_view extensions, subject, advice;
};

constexpr std::string_view through_blender = "import it into Blender, and export it as glTF";

constexpr std::array<ForeignFormat, 10> foreign_formats{{
    {".las .laz .e57 .pcd .xyz .pts .ptx .asc", "point clouds are", point_cloud_advice},
    {".fbx", "FBX is", through_blender},
    {".abc", "Alembic is",
     "import it into Blender, and export an OBJ with an MDD cache, as docs/blender.md says"},
    {".usd .usda .usdc .usdz", "USD is",
     "import it into Blender, and export it as glTF, or as an OBJ with an MDD cache"},
    {".dae .3ds .stl .x3d", "this format is", through_blender},
    {".blend .max .ma .mb .c4d .hip .spm .st .st9", "a program's own scenes are",
     "export it from there as glTF"},
    {".xls .xlsb .ods .numbers", "this kind of workbook is", "save it as .xlsx or CSV"},
    {".shp .dbf .gpkg .gdb .kml .kmz .gpx .fgb .parquet", "this kind of map is",
     "export it from QGIS or ogr2ogr as GeoJSON or CSV"},
    {".nc .h5 .hdf5", "NetCDF and HDF5 are", "save its table as CSV"},
    {".rdata .rda .rds", "R's own files are", "save its table with write.csv"},
}};

}  // namespace

void refuse_foreign_format(const std::filesystem::path& path) {
  const std::string extension = lower_case(without_gz(path).extension().string());
  for (const auto& [extensions, subject, advice] : foreign_formats) {
    if (is_among(extension, extensions))
      throw Error(fmt::format("{}: {} not read; {}", path.string(), subject, advice));
  }
}

void refuse_impostor(const std::string& name, std::string_view start) {
  const std::string_view cause = impostor(std::as_bytes(std::span(start)));
  if (!cause.empty()) throw Error(fmt::format("{}: {}", name, cause));
}

}  // namespace aspen
