// Other people's files. A reader may refuse them with an Error, but with nothing else.

#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "aspen/authoring/plants.h"
#include "codec/encode/validation.h"
#include "forest/build/species_map.h"
#include "formats/gltf/gltf_reader.h"
#include "formats/mesh/mdd.h"
#include "formats/mesh/mesh_match.h"
#include "formats/mesh/obj_reader.h"
#include "formats/mesh/pc2.h"
#include "formats/mesh/ply_reader.h"
#include "formats/scans/line_skeleton.h"
#include "formats/scans/mat_reader.h"
#include "formats/scans/mtg_reader.h"
#include "formats/scans/table_reader.h"
#include "formats/text/workbook.h"
#include "formats/vrml/coded_face_set.h"
#include "formats/vrml/coded_keys.h"
#include "formats/vrml/pack.h"
#include "formats/vrml/range_coder.h"
#include "formats/vrml/reader.h"
#include "tests/fuzz/targets.h"
#include "tools/link_test/trace.h"

namespace aspen::fuzz {
namespace {

/// For the readers that take a path.
class Scratch {
 public:
  Scratch() { require(mkdtemp(folder_.data()) != nullptr, "there is a temporary folder"); }
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  std::string write(const char* name, std::string_view bytes) const {
    std::string path = folder_ + "/" + name;
    // Some file systems go to the disk for a file that is written over.
    unlink(path.c_str());
    std::FILE* file = std::fopen(path.c_str(), "wb");
    require(file != nullptr, "a temporary file opens");
    if (!bytes.empty()) std::fwrite(bytes.data(), 1, bytes.size(), file);
    require(std::fclose(file) == 0, "a temporary file is written");
    return path;
  }

 private:
  std::string folder_ = std::filesystem::temp_directory_path() / "aspen-fuzz-XXXXXX";
};

std::string saved(const char* name, std::string_view bytes) {
  static const Scratch scratch;
  return scratch.write(name, bytes);
}

template <typename Read>
void attempt(Read read) {
  try {
    Notes notes;
    read(notes);
  } catch (const Error& error) {
    require(*error.what() != 0, "a refusal gives its cause");
  }
}

/// The wind takes a reader's skeleton on trust.
void check(const Skeleton& skeleton) {
  try {
    validate(skeleton, false);
  } catch (const Error& error) {
    require(false, error.what());
  }
}

/// A long clip is read only as far as its first frames.
void play(Clip* clip) {
  if (clip == nullptr) return;
  std::vector<Point> frame(clip->info().track_count);
  for (std::uint32_t i = 0; i < std::min(clip->info().frame_count, 4U); ++i) clip->read_frame(frame);
}

void use_lines(const Mesh& mesh, std::span<const double> radii, const ReadOptions& options, Notes& notes) {
  if (const auto skeleton = line_skeleton(mesh, options, "mesh", notes, radii)) check(*skeleton);
}

void use_list(TextFile& file, Notes& notes) {
  forest::PlantList list = forest::read_plant_list(file, {}, notes);
  fill_sizes(list, habits_of(list, {}, notes), notes);
  for (const forest::ListedPlant& plant : list.plants)
    require(is_finite(plant.position) && is_finite(plant.angles) && plant.species < list.species.size(),
            "a listed plant has a place and a species");
  for (const double value : list.values) require(std::isfinite(value), "a plant's sizes are finite");
}

}  // namespace

void scans(Input input) {
  // What follows a form feed is the dressing file.
  const std::string_view text = text_of(input);
  const std::size_t end = std::min(text.find('\f'), text.size());
  saved("scan.drf", text.substr(std::min(end + 1, text.size())));
  const std::string path = saved("scan.mtg", text.substr(0, end));
  attempt([&](Notes& notes) { check(read_mtg(path, {}, notes)); });
  attempt([&](Notes& notes) { check(read_table(path, {}, notes)); });
}

void meshes(Input input) {
  // What follows a form feed is an OBJ's library of materials too.
  const std::string_view text = text_of(input);
  saved("mesh.mtl", text.substr(std::min(text.find('\f'), text.size())));
  const std::string path = saved("mesh", text);
  const ReadOptions options{.keep_vertices = input.size() % 2 == 0};
  attempt([&](Notes& notes) {
    const Mesh mesh = read_obj(saved("mesh.obj", text.substr(0, text.find('\f'))), options, notes);
    for (const Part& part : mesh.appearance.parts)
      require(part.material < mesh.appearance.materials.size(), "a part names a material");
    use_lines(mesh, {}, options, notes);
    // Its own vertices, in some other order and axes, stand for a cache.
    Mesh moved = mesh;
    std::rotate(moved.vertices.begin(), moved.vertices.begin() + (input.size() % 3 == 0 ? 1 : 0),
                moved.vertices.end());
    Recording cache{{static_cast<std::uint32_t>(mesh.vertices.size()), 1}};
    for (const Vec3 vertex : moved.vertices) {
      if (!(length(vertex) < 1e30)) return;
      cache.points.push_back(to_point({vertex.x, vertex.z, vertex.y}));
    }
    match_to_cache(moved, {}, *replay(cache), {}, notes);
  });
  attempt([&](Notes& notes) {
    const Ply ply = read_ply(path, options, notes);
    use_lines(ply.mesh, ply.radii, options, notes);
  });
  for (const auto open : {open_mdd, open_pc2})
    attempt([&](Notes& notes) { play(open(path, {}, notes).get()); });
}

void mat(Input input) {
  attempt([&](Notes& notes) { check(read_mat(saved("model.mat", text_of(input)), {}, notes)); });
}

void gltf(Input input) {
  attempt([&](Notes& notes) {
    const Source source =
        read_gltf(input, "model", {.clip = "all", .merge_clips = input.size() % 2 == 0}, notes);
    validate(std::get<Mesh>(source.shape));
    play(source.motion.get());
  });
}

void vrml_scenes(Input input) {
  const std::string text(text_of(input));
  attempt([&](Notes& notes) {
    const vrml::Baked scene = vrml::read_scene(text, "scene", {}, {}, notes);
    validate(scene.mesh);
    play(scene.motion.get());
  });
  attempt([&](Notes& notes) { vrml::unpack(text, "scene", notes); });
  // The motion encoder is slow, and is given nothing but numbers.
  attempt([&](Notes& notes) { vrml::pack(text, "scene", {.plain_morphs = true}, notes); });
}

void vrml_codes(Input input) {
  const std::string code = vrml::code_of_bytes(input);
  const auto decode = [&](auto decoder) {
    std::size_t allowance = 1 << 14;
    attempt([&](Notes&) { decoder(code, allowance); });
  };
  decode(vrml::decode_face_set);
  decode(vrml::decode_positions);
  decode(vrml::decode_orientations);
  decode(vrml::decode_coordinates);
}

void recipes(Input input) {
  attempt([&](Notes&) {
    growth::Recipe recipe = growth::parse_recipe(plain_text(std::string(text_of(input)), "recipe"), "recipe");
    // A recipe may rightly grow for seconds.
    recipe.steps = std::min(recipe.steps, 6);
    check(grow(recipe));
  });
}

void geojson(Input input) {
  attempt([&](Notes& notes) {
    TextFile file("list", std::string(text_of(input)));
    use_list(file, notes);
  });
}

void workbook(Input input) {
  // An archive's checksums would stop most mutations, so its parts may also come bare, between form feeds.
  const std::vector<std::string> names{"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/a", "xl/b",
                                       "xl/c"};
  std::map<std::string, std::string> bare;
  for (std::string_view rest = text_of(input); !rest.empty() && bare.size() < names.size();) {
    const std::string_view part = rest.substr(0, rest.find('\f'));
    bare.emplace(names[bare.size()], part);
    rest.remove_prefix(std::min(part.size() + 1, rest.size()));
  }
  const WorkbookParts parts{[&](const std::string& path) {
                              return bare.contains(path) ? std::optional(bare[path].size()) : std::nullopt;
                            },
                            [&](const std::string& path) { return bare[path]; }};
  attempt([&](Notes& notes) {
    TextFile file = text_of(input).starts_with("PK") ? read_workbook("book", text_of(input), {}, notes)
                                                     : read_workbook("book", parts, {}, notes);
    use_list(file, notes);
  });
}

void lists(Input input) {
  using namespace forest;
  const std::string path = saved("list", text_of(input));
  attempt([&](Notes& notes) {
    const WindRecord wind = read_wind(path, {.seconds = 2, .may_be_shorter = true}, notes);
    require(wind.rate > 0 && wind.velocities.size() >= 2 && is_finite(wind.mean()), "a wind is finite");
  });
  attempt([&](Notes& notes) {
    TextFile file(path);
    use_list(file, notes);
  });
  attempt([&](Notes& notes) {
    TextFile file(path);
    read_species_map(file, std::filesystem::path(path).parent_path(), notes);
  });
  attempt([&](Notes& notes) {
    TextFile file(path);
    links::read_trace(file, {}, notes);
  });
}

}  // namespace aspen::fuzz
