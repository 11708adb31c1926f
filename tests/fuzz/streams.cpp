// What a client is sent: files, by themselves or from a web server, and stands.

#include <map>
#include <string>

#include "animation/figure/crowd.h"
#include "aspen/fetch.h"
#include "aspen/forest.h"
#include "aspen/player.h"
#include "aspen/shape.h"
#include "forest/section_file.h"
#include "forest/tile.h"
#include "tests/fuzz/targets.h"

namespace aspen::fuzz {
namespace {

using namespace forest;

constexpr std::uint64_t memory_budget = 8 << 20;

void draw_plant(const Header& header, const Plant& plant, std::span<const Point> pose) {
  Plant posed = plant;
  apply_pose(posed, pose);
  const std::optional<Mesh> bark = tube_mesh(plant, posed, header.shape_tolerance / 2);
  if (!bark) return;
  for (const std::uint32_t index : bark->faces.indices)
    require(index < bark->vertices.size(), "bark is whole");
}

void check_rig(const Rig& rig, const Header& header) {
  if (rig.vertices.empty()) return;
  require(rig.vertices.size() == header.track_count && rig.joints.size() == header.joint_count,
          "a rig fits its header");
  for (const Influence influence : rig.influences)
    require(influence.joint < rig.joints.size(), "an influence names a joint");
  for (const Joint& joint : rig.joints)
    require(joint.parent < &joint - rig.joints.data(), "parents come first");
}

void draw_mesh(const Mesh& mesh, std::span<const Point> pose) {
  for (const IndexLists* lists : {&mesh.faces, &mesh.lines}) {
    std::size_t corners = 0;
    for (const std::uint32_t size : lists->sizes) corners += size;
    require(corners == lists->indices.size(), "the sizes of faces and lines add up");
  }
  const Surface surface = surface_of(mesh);
  for (const std::uint32_t vertex : surface.triangles)
    require(surface.smoothing.at(vertex) < surface.tracks.size(), "a normal's number is below the vertices");
  for (const auto* tracks : {&surface.tracks, &surface.edges}) {
    for (const std::uint32_t track : *tracks)
      require(track < mesh.vertices.size(), "a corner names a vertex");
  }
  if (!mesh.vertices.empty()) static_cast<void>(normals_of(surface, pose));
  const Appearance& appearance = mesh.appearance;
  for (const Part& part : appearance.parts)
    require(part.material < appearance.materials.size(), "a part names a material");
}

/// A figure that lives through the feeds, so that previews give way to what they stand for.
struct Drawn {
  const Decoder& decoder;
  Figure figure{decoder};
  Player player{decoder};
  FigurePlayer copy{figure, player};
};

void draw_figure(Drawn& drawn) {
  auto& [decoder, figure, player, copy] = drawn;
  if (!figure.update()) return;
  const SceneWind wind{{3, 4, 5}};
  // Half a million leaves are allowed, and would only slow the search.
  const bool is_leafy = !(decoder.header()->species.leaves_per_metre < 1000);
  for (const std::uint32_t index : {is_leafy ? 5U : 0U, 3U}) {
    const FigureLevel& level = figure.level(index);
    require(copy.advance(0.1, index).size() == level.joint_count, "a pose has its level's joints");
    require(level.part_ends.size() == figure.parts().size() && level.part_ends.back() == level.indices.size(),
            "the parts hold all triangles");
    for (const std::uint32_t vertex : level.indices)
      require(vertex < level.positions.size(), "a level is whole");
    for (const auto& joints : level.joints)
      require(*std::max_element(joints.begin(), joints.end()) < level.joint_count, "a vertex names joints");
    static_cast<void>(copy.bounds());
    copy.set_wind(wind);
  }
  if (!figure.is_tree() || decoder.header()->frame_count > 100) return;
  BendTables tables(figure);
  Crowd crowd(tables);
  crowd.place(std::vector<JointMatrix>(1, columns_of({})));
  crowd.pose(1, wind, {}, {}, 1);
}

/// Uses a decoder as a viewer would.
void play(const Decoder& decoder, Player& player) {
  const Header* header = decoder.header();
  player.advance(0.01);
  if (header == nullptr) return;
  player.set_policy(Policy::wait);
  player.set_flutter(1);
  player.advance(0.3);
  Player coarse(decoder);
  coarse.set_speed(-1);
  coarse.advance(0.01);
  coarse.set_tiers(1);
  coarse.advance(0.1);
  for (const std::uint32_t track : decoder.stand_ins(1))
    require(track < header->track_count, "a stand-in is a track");
  std::vector<Point> pose(header->track_count);
  player.sample(duration(*header) * 0.999, pose);
  if (header->frame_count > 0) static_cast<void>(decoder.segment_progress(segment_count(*header) - 1));
  if (!decoder.plant().branches.empty()) draw_plant(*header, decoder.plant(), pose);
  draw_mesh(decoder.mesh(), pose);
  check_rig(decoder.rig(), *header);
  if (!player.play(decoder.clips().size() - 1, 0.2)) return;
  player.advance(0.1);
  require(player.pose().size() == header->track_count, "a cross-fade poses every track");
}

/// Answers one request from `file`, in two pieces. A `mood` picks among the ways in which servers answer.
void answer(FileFetch& fetch, const FileFetch::Request& request, Input file, unsigned mood, double now) {
  const ByteRange range = request.range.value_or(ByteRange{0, file.size()});
  const bool is_whole = !request.range || mood == 1;
  const Input rest = file.subspan(is_whole ? 0 : std::min<std::uint64_t>(range.first, file.size()));
  Input body = is_whole ? rest : rest.first(std::min<std::uint64_t>(range.count, rest.size()));
  std::string stated = "bytes " + std::to_string(range.first) + "-" +
                       std::to_string(range.first + body.size() - 1) + "/" + std::to_string(file.size());
  if (mood == 2) stated = text_of(file.last(std::min<std::size_t>(file.size(), 48)));
  if (mood == 3) body = body.first(body.size() / 2);
  if (mood == 4) body = rest;
  const unsigned status = mood == 5 ? 503 : is_whole ? 200 : rest.empty() ? 416 : 206;
  if (fetch.head(request.id, {.status = status, .etag = mood == 6 ? "2" : "1", .content_range = stated}) &&
      fetch.body(request.id, body.first(body.size() / 3))) {
    fetch.body(request.id, body.subspan(body.size() / 3));
  }
  fetch.end(request.id, mood == 3 ? "cut off" : "", now);
}

/// Sorts chunks into the files of a stand. All of its models are the same.
struct StandFiles {
  Bytes manifest, model;
  std::map<std::uint32_t, Bytes> tiles;

  explicit StandFiles(Input input) {
    for (ParsedChunk parsed; (parsed = parse_chunk(input)).status == ParsedChunk::Status::whole;) {
      const SectionId id = parsed.chunk.section;
      Bytes& file = id.kind == manifest_kind ? manifest : id.kind == tile_kind ? tiles[id.index] : model;
      file.insert(file.end(), input.data(), input.data() + parsed.size);
      input = input.subspan(parsed.size);
    }
  }

  Input of(std::uint32_t member, const Manifest* known) {
    if (member == 0) return manifest;
    return known->is_model(member) ? model : tiles[member - known->member_of_tile(0)];
  }
};

void take_over_http(StandClient& client, StandFiles& files) {
  for (int request = 0; request < 8; ++request) {
    const std::optional<Fetch> wanted = client.next_fetch();
    if (!wanted) return;
    Input file = files.of(wanted->member, client.manifest());
    if (wanted->end > 0 && wanted->end < file.size()) file = file.first(wanted->end);
    client.deliver(*wanted, file.subspan(std::min<std::size_t>(wanted->first, file.size())));
  }
}

void take_over_udp(StandClient& client, StandFiles& files) {
  for (std::uint32_t member = 0;
       member < (client.manifest() ? std::min(client.manifest()->member_count(), 12U) : 1); ++member) {
    for (Input rest = files.of(member, client.manifest()); !rest.empty();) {
      const std::size_t size = parse_chunk(rest).size;
      client.offer(member, rest.first(size));
      rest = rest.subspan(size);
    }
  }
  client.take_missed();
}

}  // namespace

void decoder(Input input) {
  Decoder decoder;
  decoder.set_memory_budget(memory_budget);
  Player player(decoder);
  Drawn drawn{decoder};
  const std::size_t first = input.size() / (2 + input.size() % 7);
  for (const Input piece : {input.first(first), input.subspan(first)}) {
    static_cast<void>(decoder.feed(piece));
    player.advance(0.01);
    draw_figure(drawn);
  }
  play(decoder, player);
}

void fetch(Input input) {
  Decoder decoder;
  decoder.set_memory_budget(memory_budget);
  FileFetch fetch(decoder, {.all_clips = input.size() % 2 == 0});
  for (std::size_t turn = 0; turn < 24; ++turn) {
    const double now = 100.0 * turn;
    if (turn % 8 == 7) fetch.want(turn / 8);
    const auto next = fetch.next_range(Playhead{0.4 * (turn % 7), turn % 3 == 0}, 2000, now);
    if (!next) continue;
    require(next->range.count > 0, "a range holds some bytes");
    // Most replies are sound, and the input's size says which one is not.
    const unsigned mood = turn == input.size() / 8 % 4 ? input.size() % 8 : 0;
    answer(fetch, fetch.begin({next->range.first, std::min<std::uint64_t>(next->range.count, 700)}), input,
           mood, now);
  }
  Player(decoder).advance(0.01);
}

void stand(Input input) {
  StandFiles files(input);
  StandClient client(memory_budget);
  for (int step = 0; step < 4; ++step) {
    input.size() % 2 == 0 ? take_over_http(client, files) : take_over_udp(client, files);
    if (client.manifest() == nullptr) return;
    client.look({.eye = to_vec(client.manifest()->start) + Vec3{step == 2 ? 900.0 : 0, 0, 2}});
    require(client.memory() <= memory_budget, "a visit keeps to its budget");
  }
  const Manifest& manifest = *client.manifest();
  if (const Decoder* model = client.model(0)) Player(*model).advance(0.01);
  for (const auto& [index, file] : files.tiles) {
    const Result<Tile> tile = read_tile(file, index, manifest);
    if (!tile) continue;
    for (const Instance& plant : tile->instances) {
      require(manifest.representatives.at(plant.representative).model < manifest.models.size(),
              "a plant has a model");
      const double gust = gust_at(gusts_of(manifest), plant.position(), loop_time(manifest, plant, 1));
      require(is_finite(swayed(plant, {0, 0, 1}, {1, 0, 0}, gust)), "a plant has a place");
    }
  }
}

}  // namespace aspen::fuzz
