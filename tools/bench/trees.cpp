#include <fmt/format.h>

#include "aspen/authoring/files.h"
#include "codec/encode/format_length.h"
#include "tools/bench/kit/artists_trees.h"
#include "tools/bench/kit/sway_measures.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

namespace fs = std::filesystem;

const fs::path tree_folder = fs::path(ASPEN_SOURCE_DIR) / "../shared/data/trees";

Mesh mesh_in(const fs::path& path) {
  Notes notes;
  return std::get<Mesh>(read_source(path, {}, {}, notes).shape);
}

/// One of ez-tree's presets.
Mesh generated(const std::string& preset) {
  const ScratchFile file(".gltf");
  output_of({"node", fs::path(ASPEN_SOURCE_DIR) / "samples/ez_tree.mjs", file.path(), preset, "1"});
  return mesh_in(file.path());
}

void add_tree_row(const std::string& name, const Mesh& mesh, const fs::path& path) {
  constexpr std::uint32_t stride = 2;
  const EncodeOptions options{.keeps_face_order = false,
                              .keeps_vertex_order = false,
                              .keeps_unused_uvs = false,
                              .has_previews = false};
  Notes notes;
  const RiggedTree tree = rig_tree(mesh, {.height = 10}, notes);
  const Encoded encoded =
      encode_mesh(tree.mesh, sway_tree(tree, {.seconds = 20, .loop = true}).get(), options);
  const std::size_t motion = encoded.bytes.size() - encode_mesh(tree.mesh, nullptr, options).bytes.size();
  Mesh bare = tree.mesh;
  bare.appearance.images.clear();
  for (Material& material : bare.appearance.materials) {
    for (Texture& texture : material.textures) texture.image = Texture::no_image;
  }
  const SwayMeasures measures = measure_sway(tree, encoded, stride);
  const std::optional<double> near = share_of_true_lines(path, mesh, encoded);
  const auto millimetres = [](double metres) { return fmt::format("{:.1f} mm", 1000 * metres); };
  print_row({name, grouped(encoded.header.joint_count), format_length(encoded.header.motion_tolerance),
             grouped(motion),
             ratio(static_cast<double>(motion) /
                   static_cast<double>(encode_mesh(bare, nullptr, options).bytes.size())),
             fmt::format("{:.1f}%", 100 * measures.edge_change), millimetres(measures.widest_opening),
             millimetres(measures.foot), fmt::format("{:.2f} m", measures.tips),
             near ? fmt::format("{:.1f}%", 100 * *near) : ""});
}

/// So many copies in a row, with their crowns overlapping.
Mesh copies_of(const Mesh& mesh, std::uint32_t count, double spacing) {
  Mesh all{.up = mesh.up};
  for (std::uint32_t copy = 0; copy < count; ++copy) {
    const std::uint32_t first = all.vertices.size();
    for (const Vec3 vertex : mesh.vertices) all.vertices.push_back(vertex + Vec3{spacing * copy, 0, 0});
    for (const std::uint32_t index : mesh.faces.indices) all.faces.indices.push_back(first + index);
    all.faces.sizes.insert(all.faces.sizes.end(), mesh.faces.sizes.begin(), mesh.faces.sizes.end());
  }
  return all;
}

}  // namespace

void report_trees(Inputs& inputs) {
  start_table("Artists' trees in the wind",
              "A loop of 20 s at 8 m/s, 10 m tall, as decoded in every second frame.",
              {"tree", "joints", "tolerance", "bytes over still", "over its geometry", "edges", "gap", "foot",
               "tips", "centre lines"});
  for (const std::string_view name : artists_trees) {
    if (inputs.are_real())
      add_tree_row(fs::path(name).parent_path(), mesh_in(tree_folder / name), tree_folder / name);
  }
  for (const char* preset : {"Ash Large", "Aspen Medium", "Oak Small", "Pine Large", "Bush 1", "Bush 2"})
    add_tree_row(fmt::format("ez-tree's {}", preset), generated(preset), {});

  start_table("Time to rig", "Copies of one tree without its materials, on one thread.",
              {"triangles", "rigging", "over coding it still", "over the first row"});
  Notes notes;
  const Mesh one =
      rig_tree(inputs.are_real() ? mesh_in(tree_folder / "birch/scene.gltf") : generated("Oak Large"),
               {.height = 10}, notes)
          .mesh;
  double first = 0;
  for (const std::uint32_t count : {1, 10}) {
    const Mesh mesh = copies_of(one, count, 6);
    const std::vector<double> times = least_times(
        {[&] { rig_tree(mesh, {}, notes); }, [&] { encode_mesh(mesh, nullptr, {.threads = 1}); }}, 3);
    if (count == 1) first = times[0];
    print_row({grouped(mesh.faces.sizes.size()), milliseconds(times[0]), ratio(times[0] / times[1]),
               ratio(times[0] / first)});
  }
}

}  // namespace aspen::bench
