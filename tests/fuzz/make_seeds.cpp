// Writes the seeds that are not text into a folder for each target. Those that are text are in seeds/.

#include <matio.h>

#include <array>
#include <cstdio>
#include <string>

#include "aspen/authoring/files.h"
#include "aspen/authoring/trees.h"
#include "forest/build/stand.h"
#include "formats/io/output_file.h"
#include "formats/vrml/pack.h"
#include "formats/vrml/range_coder.h"
#include "stream/udp/wire.h"
#include "tests/animation/kit/plant_meshes.h"
#include "tests/animation/kit/random_rig.h"
#include "tests/animation/kit/streams.h"
#include "tests/file_contents.h"
#include "tests/fuzz/targets.h"

namespace aspen::fuzz {
namespace {

std::filesystem::path made(const std::filesystem::path& path) {
  create_directories(path.parent_path());
  return path;
}

void save(const std::filesystem::path& path, Input bytes) {
  OutputFile file(made(path));
  file.write(bytes);
  file.commit();
}

void append(Bytes& bytes, Input more) { bytes.insert(bytes.end(), more.begin(), more.end()); }

void export_as(const std::filesystem::path& path, const Bytes& stream) {
  Decoder decoder;
  Notes notes;
  if (decoder.feed(stream)) export_decoded(made(path), decoder, PlantStyle::tracks, notes);
}

void write_streams() {
  const Skeleton skeleton = random_skeleton(3, 4);
  const Recording motion = random_motion(3, vertices_of(skeleton), 9, Motion::jumping);
  const Bytes cached = encode_plant(skeleton, *replay(motion), {.motion_tolerance = 0.02}).bytes;
  const Bytes plant = plant_sample(6, 10).bytes, tiny = mesh_sample(6, 3).bytes;
  const Bytes loop = mesh_sample(2, 170, Order::depth_first, true).bytes;
  const Bytes textured = encode_mesh(painted(random_mesh(2, 12), 2), nullptr, {}).bytes;
  save("decoder/cached_plant", cached);
  save("decoder/plant", plant);
  save("decoder/mesh", mesh_sample(45, 12).bytes);
  save("decoder/loop", loop);
  save("decoder/textured", textured);
  const Bytes rig = RandomRig(1, 16, 3, 1).encode({4, 3}, {.motion_tolerance = 0.02}).bytes;
  save("decoder/rig", rig);
  Notes notes;
  const RiggedTree tree = rig_tree(ModelledTree(1, 1).model.mesh, {}, notes);
  save("decoder/tree", encode_mesh(tree.mesh, sway_tree(tree, {.seconds = 0.2}).get(), {}).bytes);
  save("decoder/foliage", encode_mesh(foliage(1, 8), nullptr, {}).bytes);
  save("decoder/version_1",
       encode_mesh(painted(random_mesh(2, 12), 2), nullptr, {.format_version = 1}).bytes);
  // These have previews, cuts and twins, which few random inputs get. A start of each keeps the search quick.
  for (const std::string name : {"swaying_plant", "rigged_tree", "cached_plant", "cloth", "twins",
                                 "mirrored_mesh", "skinned_twins", "short_span"}) {
    const Bytes golden = bytes_of_file(ASPEN_SOURCE_DIR "/tests/golden/v2/" + name + ".aspen");
    save("decoder/golden_" + name, std::span(golden).first(std::min<std::size_t>(golden.size(), 5000)));
  }
  save("fetch/clips", rig);
  export_as("gltf/rig.glb", rig);
  for (const std::string name : {"draco.glb", "meshopt.glb", "gpu_instances.gltf"})
    save("gltf/" + name, bytes_of_file(ASPEN_SOURCE_DIR "/tests/cases/meshes/" + name));
  save("fetch/plant", plant);
  save("fetch/loop", loop);
  save("fetch/indexed", mesh_sample(20, 700).bytes);
  save("vrml_codes/coordinates", tiny);
  export_as("scans/plant.csv", cached);
  export_as("meshes/plant.obj", cached);
  for (const char* path :
       {"meshes/mesh.obj", "meshes/mesh.mdd", "meshes/mesh.pc2", "gltf/mesh.glb", "vrml/mesh.wrl"})
    export_as(path, tiny);
  export_as("gltf/textured.glb", textured);
  export_as("vrml/textured.wrl", textured);
}

void write_stand() {
  using namespace forest;
  std::string text = "x,y,species,dbh_cm\n";
  for (int i = 0; i < 24; ++i)
    text += std::to_string(i * i % 41 * 3) + "," + std::to_string(i / 4) + ",Corylus," +
            std::to_string(1 + i % 12) + "\n";
  const std::string mesh = obj_text(ModelledTree(1, 1).model.mesh);
  save("meshes/tree.obj", std::as_bytes(std::span(mesh)));
  // Eight models share a pool, and none stands for a mesh.
  for (const std::size_t models : {0, 1, 8}) {
    const SpeciesMap map = models == 0 ? SpeciesMap{{"*", {{"meshes/tree.obj"}, true}}} : SpeciesMap{};
    TextFile list("list", text);
    StandOptions options{.instancing = {models}, .branches = 6};
    options.wind.seconds = 2;
    Notes notes;
    const Stand stand = make_stand(read_plant_list(list, {}, notes), map, options, notes);
    Bytes all;
    for (std::uint32_t member = 0; member < stand.assets.size(); ++member) {
      if (member == 1 || !stand.manifest.is_model(member)) append(all, stand.assets[member]);
    }
    // One is taken as over HTTP, and the other as over UDP.
    save("stand/of_" + std::to_string(models), all);
    all.emplace_back();
    save("stand/longer_of_" + std::to_string(models), all);
  }
}

void write_datagrams() {
  using namespace datagram;
  const Wish wish{Playhead{2, true}, Viewpoint{.eye = {1, 2, 3}}};
  const Bytes parcel(12);
  const auto conversation = [](const char* path, const auto&... messages) {
    Bytes all;
    ((append(all, write(datagram_session, messages)), append(all, std::as_bytes(std::span(datagram_break)))),
     ...);
    save(path, all);
  };
  conversation("datagrams/client", Request{.wish = wish, .name = "scene"}, Report{5, {2, 1, 0.01}, wish},
               Report{9, {3, 3}, {Playhead{5}}, 0, {0, 2}}, Report{12, {6, 5}, wish, 2, {1}}, Goodbye{});
  conversation("datagrams/server", Challenge{}, Data{30, 0, {{1, 70, parcel}, {2, 0, parcel}}}, Rest{2, 0},
               Data{28, 0, {{0, 3, parcel}}}, Rest{3, 0}, Data{99, 1}, Close{Reason::failed, "gone"});
}

/// A TreeQSM model of two cylinders.
void write_mat(const char* path, mat_ft version, matio_compression compression) {
  std::array<const char*, 5> names{"radius", "length", "start", "axis", "parent"};
  std::array<std::vector<double>, 5> columns{
      {{0.1, 0.05}, {2, 1}, {0, 0, 0, 0, 0, 2}, {0, 0, 0, 0, 1, 1}, {0, 1}}};
  mat_t* file = Mat_CreateVer(made(path).c_str(), "MATLAB 5.0 MAT-file", version);
  std::array<std::size_t, 2> size{1, 1};
  matvar_t* model = Mat_VarCreateStruct("cylinder", 2, size.data(), names.data(), names.size());
  for (std::size_t i = 0; i < names.size(); ++i) {
    size = {2, columns[i].size() / 2};
    matvar_t* array =
        Mat_VarCreate(names[i], MAT_C_DOUBLE, MAT_T_DOUBLE, 2, size.data(), columns[i].data(), 0);
    if (version == MAT_FT_MAT4) Mat_VarWrite(file, array, compression);
    Mat_VarSetStructFieldByIndex(model, i, 0, array);
  }
  if (version != MAT_FT_MAT4) Mat_VarWrite(file, model, compression);
  Mat_VarFree(model);
  Mat_Close(file);
}

void write_packed(const std::filesystem::path& scene) {
  TextFile file(scene);
  std::string plain;
  while (const auto line = file.next_line()) plain.append(*line).push_back('\n');
  Notes notes;
  const std::string packed = vrml::pack(plain, file.name(), {}, notes).text;
  // The decoders' scripts come first, and are most of it.
  const std::string text = "#VRML V2.0 utf8\n" + packed.substr(packed.find("DEF Clock"));
  save("vrml/packed.wrl", std::as_bytes(std::span(text)));
  const std::string_view field = "code \"";
  for (std::size_t at = 0; (at = text.find(field, at)) != std::string::npos;) {
    at += field.size();
    save("vrml_codes/" + std::to_string(at), vrml::bytes_of_code(text.substr(at, text.find('"', at) - at)));
  }
}

}  // namespace
}  // namespace aspen::fuzz

int main(int count, char** arguments) try {
  using namespace aspen::fuzz;
  if (count != 2) throw std::runtime_error("usage: make_seeds FOLDER");
  std::filesystem::create_directories(arguments[1]);
  std::filesystem::current_path(arguments[1]);
  write_streams();
  write_stand();
  write_datagrams();
  write_mat("mat/plain", MAT_FT_MAT5, MAT_COMPRESSION_NONE);
  write_mat("mat/compressed", MAT_FT_MAT5, MAT_COMPRESSION_ZLIB);
  write_mat("mat/version_4", MAT_FT_MAT4, MAT_COMPRESSION_NONE);
  write_packed(ASPEN_SOURCE_DIR "/tests/fuzz/seeds/vrml/moving.wrl");
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
