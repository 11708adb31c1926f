#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "aspen/authoring/files.h"
#include "aspen/player.h"
#include "codec/container/chunk.h"
#include "codec/encode/format_length.h"
#include "formats/aspen_file.h"
#include "stream/http/gzip.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

namespace fs = std::filesystem;

const fs::path root = ASPEN_SOURCE_DIR;
/// As `aspen encode` has them.
const EncodeOptions program_defaults{.keeps_face_order = false, .keeps_unused_uvs = false};

Source read_clips(const std::string& path, const std::string& clip = "all", std::optional<double> fps = {}) {
  Notes notes;
  return read_source(path, {}, {.fps = fps, .clip = clip}, notes);
}

/// The vertices at rest, and then in every frame.
Recording poses_of(const Source& source) {
  Recording all = source.motion ? record(*source.motion) : Recording{};
  const std::vector<Point> rest = points_of(std::get<Mesh>(source.shape).vertices);
  all.points.insert(all.points.begin(), rest.begin(), rest.end());
  all.info.track_count = rest.size();
  ++all.info.frame_count;
  return all;
}

/// Both codecs reorder vertices, so each is held to the one of the model that it follows most closely.
double largest_gap(const Recording& truth, const Recording& shown) {
  const std::uint32_t frames = std::min(truth.info.frame_count, shown.info.frame_count);
  std::vector<std::uint32_t> by_x(truth.info.track_count);
  std::iota(by_x.begin(), by_x.end(), 0);
  const auto x_of = [&](std::uint32_t track) { return truth.points[track].x; };
  std::ranges::sort(by_x, {}, x_of);
  double largest = 0;
  for (std::uint32_t track = 0; track < shown.info.track_count; ++track) {
    const float x = shown.points[track].x;
    double least = INFINITY;
    const auto follow = [&](std::uint32_t other) {
      double apart = 0;
      for (std::uint32_t frame = 0; frame < frames && apart < least; ++frame)
        apart =
            std::max(apart, distance(to_vec(shown.frame(frame)[track]), to_vec(truth.frame(frame)[other])));
      least = std::min(least, apart);
    };
    const auto middle = std::ranges::lower_bound(by_x, x, {}, x_of);
    for (auto up = middle; up != by_x.end() && x_of(*up) - x < least; ++up) follow(*up);
    for (auto down = middle; down != by_x.begin() && x - x_of(*--down) < least;) follow(*down);
    largest = std::max(largest, least);
  }
  return largest;
}

double largest_error(const std::string& model, const std::string& coded, std::uint32_t clip_count) {
  double largest = 0;
  for (std::uint32_t number = 1; number <= std::max(clip_count, 1U); ++number) {
    const std::string clip = clip_count == 0 ? "" : std::to_string(number);
    const Recording truth = poses_of(read_clips(model, clip));
    largest = std::max(largest, largest_gap(truth, poses_of(read_clips(coded, clip, truth.info.fps))));
  }
  return largest;
}

/// The share that gzip takes off the chunks that hold no motion.
double gzip_saving(std::span<const std::byte> file) {
  std::string geometry;
  for (ParsedChunk parsed; !file.empty(); file = file.subspan(parsed.size)) {
    parsed = parse_chunk(file);
    if (!is_motion(parsed.chunk.section.kind))
      geometry.append(reinterpret_cast<const char*>(file.data()), parsed.size);
  }
  return std::max(1 - static_cast<double>(gzipped(geometry).size()) / static_cast<double>(geometry.size()),
                  0.0);
}

/// Returns the ratio of the sizes, and whether joints move the model.
std::pair<double, bool> print_model(const fs::path& path, const std::string& name,
                                    const std::vector<std::string>& flags = {}) {
  const ScratchFile bare(".glb"), packed(".glb"), ours(".aspen");
  std::vector<std::string> command{"node", root / "tools/bench/gltfpack.mjs", path, bare.path(),
                                   packed.path()};
  command.insert(command.end(), flags.begin(), flags.end());
  const std::uint64_t theirs = std::stoull(output_of(command));
  Source source = read_clips(bare.path());
  const Encoded encoded = encode_source(source, {}, program_defaults);
  write_aspen(ours.path(), encoded.bytes);
  const Header& header = encoded.header;
  const double error = largest_error(bare.path(), ours.path(), header.clip_count),
               size = static_cast<double>(encoded.bytes.size());
  if (error > std::max(header.shape_tolerance, header.motion_tolerance))
    throw Error(name + ": Aspen misses its bound");
  const double their_error = largest_error(bare.path(), packed.path(), header.clip_count);
  EncodeOptions as_close = program_defaults;
  as_close.shape_tolerance = as_close.motion_tolerance = their_error;
  Source again = read_clips(bare.path());
  const auto size_as_close = static_cast<double>(encode_source(again, {}, as_close).bytes.size());
  print_row({name,
             header.clip_count == 0      ? "still"
             : header.channel_count == 0 ? "baked"
             : header.joint_count > 0    ? "joints"
                                         : "morph targets",
             grouped(encoded.bytes.size()), format_length(error), grouped(theirs), format_length(their_error),
             ratio(size / static_cast<double>(theirs)), ratio(size_as_close / static_cast<double>(theirs)),
             fmt::format("{:.1f}%", 100 * gzip_saving(encoded.bytes))});
  return {size / static_cast<double>(theirs), header.joint_count > 0};
}

}  // namespace

void report_gltfpack(Inputs& inputs) {
  start_table(
      "glTF models",
      "Bytes with all clips and without images, at each program's defaults. gltfpack has -cc, and -vp 12 for "
      "the trees, and its file is under brotli. An error is the largest over every vertex, at rest and in "
      "every frame.",
      {"model", "coded as", "Aspen", "its error", "gltfpack", "its error", "Aspen / gltfpack",
       "the same, at gltfpack's error", "gzip saves on geometry"});
  std::vector<fs::path> models, trees;
  for (const char* name : {"grid_unordered", "repeated_uv_cards", "instanced_50", "two_joint_crown",
                           "two_morph_crown", "rigid_turn"})
    models.push_back(root / "tests/cases/meshes" / (std::string(name) + ".gltf"));
  for (const auto& [folder, found] : {std::pair("motion", &models), std::pair("trees", &trees)}) {
    if (!inputs.are_real()) break;
    const auto first = std::ssize(*found);
    for (const auto& entry : fs::recursive_directory_iterator(root / "../shared/data" / folder)) {
      if (entry.path().extension() == ".gltf" || entry.path().extension() == ".glb")
        found->push_back(entry.path());
    }
    std::sort(found->begin() + first, found->end());
  }
  double logs = 0, count = 0;
  for (const fs::path& model : models) {
    const auto [share, has_joints] = print_model(model, model.stem());
    logs += has_joints ? std::log(share) : 0;
    count += has_joints ? 1 : 0;
  }
  for (const fs::path& tree : trees) print_model(tree, tree.parent_path().filename(), {"-vp", "12"});
  fmt::print("\nOver the {} models that joints move, the geometric mean is {}.\n", count,
             ratio(std::exp(logs / count)));
}

void report_rig_times(Inputs& inputs) {
  const fs::path path = root / (inputs.are_real() ? "../shared/data/motion/sapling_skinned.glb"
                                                  : "tests/cases/meshes/two_joint_crown.gltf");
  start_table(
      "A rig's times",
      path.filename().string() +
          ", as a rig and baked as format version 1, which is what release 1.0 did. The least wall time of "
          "three rounds. Playing takes every frame in turn.",
      {"job", "rig", "baked", "rig / baked"});
  std::array<Bytes, 2> files;
  const auto encode = [&](std::uint8_t version) {
    Source source = read_clips(path);
    EncodeOptions options = program_defaults;
    options.format_version = version;
    files[2 - version] = encode_source(source, {}, options).bytes;
  };
  const auto play = [&](const Bytes& file, bool wants_vertices) {
    Decoder decoder;
    feed_whole(file, decoder);
    Player player(decoder);
    if (wants_vertices) static_cast<void>(player.pose());
    for (std::uint32_t frame = 0; frame < decoder.header()->frame_count; ++frame)
      player.advance(1 / decoder.header()->fps);
  };
  const auto print_times = [](const char* job, const std::function<void()>& rig,
                              const std::function<void()>& baked) {
    const std::vector<double> times = least_times({rig, baked}, 3);
    print_row({job, milliseconds(times[0]), milliseconds(times[1]), ratio(times[0] / times[1])});
  };
  print_times(
      "Reading and encoding", [&] { encode(2); }, [&] { encode(1); });
  print_times(
      "Loading and playing its vertices", [&] { play(files[0], true); }, [&] { play(files[1], true); });
  print_times(
      "Loading and playing its joints alone", [&] { play(files[0], false); }, [&] { play(files[1], true); });
}

}  // namespace aspen::bench
