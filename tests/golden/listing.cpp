#include "tests/golden/listing.h"

#include <cstdlib>
#include <ranges>
#include <sstream>
#include <stdexcept>

#include "aspen/forest.h"
#include "aspen/player.h"
#include "forest/tile.h"
#include "tests/file_contents.h"

namespace aspen {
namespace {

constexpr std::size_t piece_bytes = 500;
constexpr std::uint32_t frames_listed = 7, plants_between_listed = 8;
/// Processors round the synthesis differently. The files' own tolerances are a hundred times this.
constexpr double rounding = 1e-5;

struct Listing {
  std::string text;

  template <typename... Values>
  void line(std::string_view name, const Values&... values) {
    text += name;
    (add(values), ...);
    text += '\n';
  }

  template <typename Value>
  void add(const Value& value) {
    if constexpr (std::is_same_v<Value, std::string>) {
      text += " \"" + value + '"';
    } else if constexpr (std::ranges::range<Value>) {
      for (const auto& each : value) add(each);
    } else if constexpr (std::is_same_v<Value, Quaternion>) {
      add(value.axis);
      add(value.w);
    } else if constexpr (std::is_same_v<Value, Affine>) {
      add(std::array{value.x, value.y, value.z, value.translation});
    } else if constexpr (requires { value.z; }) {
      add(std::array{value.x, value.y, value.z});
    } else if constexpr (std::is_same_v<Value, RadiusKnot>) {
      add(std::array{value.parameter, value.radius});
    } else if constexpr (std::is_floating_point_v<Value>) {
      text += ' ' + std::to_string(value);
    } else {
      text += ' ' + std::to_string(static_cast<std::int64_t>(value));
    }
  }
};

void list_plant(const Plant& plant, Listing& listing) {
  const Species& species = plant.species;
  listing.line("species", species.leaf_shape, species.leaf_length, species.leaves_per_metre,
               species.twig_radius, species.leaf_colour, species.bark_colour, species.stiffness,
               species.density);
  for (const Branch& branch : plant.branches) {
    listing.line("branch", branch.parent, branch.attachment, branch.degrees);
    listing.line("points", branch.points);
    listing.line("tracks", std::span(branch.tracks).subspan(branch.parent < 0 ? 0 : 1));
    listing.line("radii", branch.radii);
  }
  for (const Tuft& tuft : plant.tufts) listing.line("tuft", tuft.centre, tuft.radius, tuft.leaves);
  std::vector<std::array<std::uint32_t, 2>> runs;
  runs.reserve(plant.borne.size());
  for (const BorneTracks& run : plant.borne) runs.push_back({run.count, run.bearer});
  if (!runs.empty()) listing.line("bearers", plant.limb_count, runs);
}

void list_mesh(const Mesh& mesh, Listing& listing) {
  listing.line("vertices", mesh.vertices);
  listing.line("face_sizes", mesh.faces.sizes);
  listing.line("face_corners", mesh.faces.indices);
  listing.line("line_sizes", mesh.lines.sizes);
  listing.line("line_corners", mesh.lines.indices);
  const Appearance& looks = mesh.appearance;
  if (looks == Appearance{}) return;
  for (const Part& part : looks.parts)
    listing.line("part", part.name, part.material, part.face_count, part.line_count);
  for (const Material& each : looks.materials) {
    listing.line("material", each.name, each.base_colour, each.emission, each.metallic, each.roughness,
                 each.alpha_mode, each.alpha_cutoff, each.double_sided, each.unlit);
    for (const Texture& texture : each.textures) {
      listing.line("texture", texture.image, texture.uv_set, texture.wrap, texture.nearest, texture.strength,
                   texture.offset, texture.scale, texture.rotation);
    }
  }
  for (const Image& image : looks.images) listing.line("image", image);
  listing.line("smoothing", looks.smoothing);
  listing.line("colours", looks.colours);
  for (const auto& set : looks.uvs) listing.line("uvs", set);
  if (!looks.normals.empty()) listing.line("normals", looks.normals);
}

void list_influences(const Rig& rig, Listing& listing) {
  Listing values;
  for (std::size_t vertex = 0; vertex < rig.vertices.size(); ++vertex) {
    const std::span places = rig.influences_on(vertex);
    values.add(std::ranges::count_if(places, [](Influence each) { return each.weight > 0; }));
    for (const Influence each : places) {
      if (each.weight == 0) continue;
      values.add(each.joint);
      values.add(each.weight);
    }
  }
  listing.line("influences" + values.text);
}

void list_rig(const Rig& rig, Listing& listing) {
  for (const Joint& joint : rig.joints) {
    listing.line("joint", joint.name, joint.parent, joint.rest.translation, joint.rest.rotation,
                 joint.rest.scale, joint.inverse_bind);
  }
  listing.line("bound", rig.vertices);
  list_influences(rig, listing);
  for (const MorphTarget& target : rig.morph_targets) {
    std::vector<Point> offsets(rig.vertices.size());
    for (std::size_t i = 0; i < target.vertices.size(); ++i) offsets[target.vertices[i]] = target.offsets[i];
    listing.line("morph", target.name, target.rest_weight, offsets);
  }
  const Anatomy& anatomy = rig.anatomy;
  if (anatomy.leaves.empty() && anatomy.centre_lines.empty()) return;
  listing.line("flutter", anatomy.flutter_angle, anatomy.usual_lean, anatomy.flutter_rate);
  for (const LeafRun& leaf : anatomy.leaves) listing.line("leaf", leaf.first, leaf.count, leaf.stalk);
  for (const CentreLine& line : anatomy.centre_lines) listing.line("centre_line", line.points, line.joints);
}

void list_clip(const Decoder& decoder, std::uint32_t index, Listing& listing) {
  const auto& [name, header] = decoder.clips()[index];
  if (header.version > 1) {
    listing.line("clip", name, header.frame_count, header.fps, header.loop, header.wind_speed,
                 header.wind_direction);
  }
  Player player(decoder);
  player.play(index, 0);
  std::vector<Point> pose(header.track_count);
  const std::uint32_t count = std::min(frames_listed, header.frame_count);
  for (std::uint32_t i = 0; i < count; ++i) {
    const std::uint32_t frame = i * (header.frame_count - 1) / std::max(count - 1, 1U);
    player.sample(frame / static_cast<double>(header.fps), pose);
    listing.line("frame", frame, pose);
  }
}

template <typename Value>
Value must(Result<Value> result) {
  if (!result) throw std::runtime_error(result.error());
  return *result;
}

}  // namespace

std::string listing_of(const Decoder& decoder) {
  const Header* header = decoder.header();
  if (header == nullptr) return "";
  Listing listing;
  listing.line("header", header->subject, header->up, header->origin, header->track_count,
               header->frame_count, header->loop);
  header->subject == Subject::plant ? list_plant(decoder.plant(), listing)
                                    : list_mesh(decoder.mesh(), listing);
  for (std::uint32_t image = 0; image < decoder.mesh().appearance.images.size(); ++image) {
    if (!decoder.thumbnail(image).empty()) listing.line("thumbnail", image, decoder.thumbnail(image));
  }
  if (!decoder.rig().vertices.empty()) list_rig(decoder.rig(), listing);
  for (std::uint32_t clip = 0; clip < decoder.clips().size(); ++clip) list_clip(decoder, clip, listing);
  if (decoder.sketch() != nullptr) listing.text += "sketch\n" + listing_of(*decoder.sketch());
  return listing.text;
}

std::string listing_of_stream(std::span<const std::byte> bytes) {
  Decoder decoder;
  // A stream that comes at once has no use for its sketch, and does not read it.
  for (std::size_t at = 0; at < bytes.size(); at += piece_bytes)
    must(decoder.feed(bytes.subspan(at, std::min(piece_bytes, bytes.size() - at))));
  if (!decoder.progress().complete) throw std::runtime_error("the stream is not whole");
  return listing_of(decoder);
}

std::string listing_of_stand(const std::filesystem::path& folder) {
  using namespace forest;
  const auto read = [&](const std::string& name) { return bytes_of_file(folder / name); };
  const Manifest stand = must(read_manifest(read(std::string(manifest_name))));
  Listing listing;
  listing.line("stand", stand.origin, stand.start, stand.wind_speed, stand.wind_direction);
  for (const Representative& each : stand.representatives)
    listing.line("representative", each.model, each.leaf_colour);
  for (std::uint32_t index = 0; index < stand.tile_count; ++index) {
    Tile tile = must(read_tile(read(stand.name_of(stand.member_of_tile(index))), index, stand));
    std::ranges::sort(tile.instances, {}, [](const auto& plant) { return std::pair(plant.x, plant.y); });
    listing.line("tile", index, tile.square.x, tile.square.y, tile.square.level, tile.instances.size());
    for (std::size_t i = 0; i < tile.instances.size(); i += plants_between_listed) {
      const forest::Instance& plant = tile.instances[i];
      const double gust = gust_at(gusts_of(stand), plant.position(), 1);
      listing.line("plant", plant.representative, loop_time(stand, plant, 1),
                   swayed(plant, {1, 2, 3}, {1, 0, 0}, gust));
    }
  }
  for (std::uint32_t model = 0; model < stand.models.size(); ++model) {
    Decoder decoder;
    decoder.set_pool(stand.pool.get());
    must(decoder.feed(read(stand.name_of(Manifest::member_of_model(model)))));
    listing.text += listing_of(decoder);
  }
  return listing.text;
}

std::string first_difference(const std::string& listing, const std::string& expected) {
  std::istringstream ours(listing), theirs(expected);
  std::string name;
  for (std::size_t count = 1; ours || theirs; ++count) {
    std::string a, b;
    ours >> a;
    theirs >> b;
    char *end_a = nullptr, *end_b = nullptr;
    const double apart = std::abs(std::strtod(a.c_str(), &end_a) - std::strtod(b.c_str(), &end_b));
    if (a != b && (a.empty() != b.empty() || std::string_view(end_a) != end_b || !(apart <= rounding)))
      return (std::ostringstream() << "word " << count << ", after `" << name << "`, is `" << a
                                   << "` and should be `" << b << "`")
          .str();
    if (end_a == a.c_str()) name = a;
  }
  return "";
}

}  // namespace aspen
