#include <numeric>
#include <optional>
#include <string>
#include <utility>

#include "animation/memory_claim.h"
#include "animation/mesh_decoder.h"
#include "animation/motion_cache.h"
#include "animation/plant_graph.h"
#include "animation/received.h"
#include "aspen/decoder.h"
#include "codec/container/chunk_scanner.h"
#include "codec/container/clip_table.h"
#include "codec/container/nested_stream.h"
#include "codec/plant/plant_decoder.h"

namespace aspen {

struct Decoder::State {
  Header header;
  bool has_header = false, has_clip_table = false, knows_tolerances = false;
  std::vector<ClipHeader> clips;
  /// One for each clip, and one even for a still shape. Players point to them.
  std::vector<std::unique_ptr<Received>> motions;
  Received& received = add_motion({});
  PlantDecoder plant;
  std::shared_ptr<PlantGraph> plant_graph;
  MeshDecoder mesh;
  std::unique_ptr<Decoder> sketch;
  std::size_t sketch_bytes = 0;  ///< Those that it has been fed.
  bool is_sketch = false, has_new_thumbnail = false;
  std::uint32_t shape_revision = 0;
  Progress progress;
  std::uint64_t budget = default_memory_budget;
  std::uint64_t kept_bytes = 0;
  const Pool* pool = nullptr;

  ChunkScanner scanner;
  bool has_repeats = false;
  bool is_foreign = false;  ///< The last header was refused, and so are the chunks after it.
  std::optional<Failure> failure;

  void fail(std::string message) {
    if (!failure) failure = Failure{std::move(message)};
  }

  Received& add_motion(Received motion) {
    Received& added = *motions.emplace_back(std::make_unique<Received>(std::move(motion)));
    added.cache = std::make_shared<MotionCache>(added);
    return added;
  }

  /// Why this decoder cannot play a stream, if it cannot.
  [[nodiscard]] std::optional<std::string> objection(const Result<Header>& read) const {
    if (has_header) {
      if (read && write_header(*read) == write_header(header)) return std::nullopt;
      return "a different stream starts at byte " + std::to_string(scanner.offset());
    }
    if (!read) return read.error();
    if (!plays_meshes && read->subject == Subject::mesh)
      return "it holds a mesh, and this decoder is for plants alone";
    if (read->frame_count > 0 && read->transform != received.transforms.id)
      return "the stream's motion uses a transform that this decoder was not given";
    if (read->is_pooled && pool == nullptr)
      return "it plays only in its stand, unless that is built with --own-tables";
    return over_budget(memory_claim(*read));
  }

  [[nodiscard]] std::optional<std::string> over_budget(std::uint64_t claim) const {
    if (claim <= budget) return std::nullopt;
    return "playing the stream takes up to " + std::to_string((claim >> 20) + 1) +
           " MiB, and the memory budget is " + std::to_string(budget >> 20) + " MiB";
  }

  void start_clip(Received& motion, const Header& clip) const {
    motion.header = clip;
    motion.header.track_count = coded_tracks(clip);
    motion.cache->keep_frames(kept_bytes);
  }

  void take_header(const Result<Header>& read) {
    std::optional<std::string> cause = objection(read);
    is_foreign = cause.has_value();
    if (cause) fail(std::move(*cause));
    if (has_header) return;
    if (is_foreign) {
      // Chunks that came ahead of a refused header are its stream's, and must not pass for the next one's.
      *received.sections = {};
      progress = {};
      return;
    }
    has_header = true;
    header = *read;
    if (header.frame_count > 0) clips = {{"", header}};
    received.pool = header.is_pooled ? pool : nullptr;
    start_clip(received, header);
  }

  void take_clip_table(const Bytes& bytes) {
    std::optional<std::vector<StoredClip>> table = read_clip_table(header, bytes);
    if (!table) return fail("the list of clips is malformed");
    std::uint64_t largest = 0;
    for (const StoredClip& stored : *table) largest = std::max(largest, memory_claim(stored.clip.header));
    if (std::optional<std::string> cause =
            over_budget(largest * std::min<std::size_t>(header.clip_count, most_layers)))
      return fail(std::move(*cause));
    clips.clear();
    for (StoredClip& stored : *table) {
      Received& motion = clips.empty()
                             ? received
                             : add_motion({{}, received.sections, {}, received.transforms, received.pool});
      start_clip(motion, stored.clip.header);
      motion.header.motion_tolerance = stored.coded_tolerance;
      clips.push_back(std::move(stored.clip));
    }
    knows_tolerances = true;
  }

  void note_layer(SectionId id) {
    if (id.kind != SectionKind::base_layer && id.kind != SectionKind::enhancement_layer) return;
    if (clips.empty() || id.index % header.clip_count >= motions.size()) return;
    const SectionStore& sections = *received.sections;
    std::size_t& largest = motions[id.index % header.clip_count]
                               ->largest_layers[id.index / header.clip_count % header.tier_count];
    largest = std::max(largest, sections.prefix({SectionKind::base_layer, id.index}).bytes.size() +
                                    sections.prefix({SectionKind::enhancement_layer, id.index}).bytes.size());
  }

  void add(const ParsedChunk& parsed) {
    const Chunk& chunk = parsed.chunk;
    if (chunk.section == SectionId{}) take_header(read_header(chunk.payload));
    if (is_foreign || !received.sections->add(chunk)) {
      has_repeats = true;
      return;
    }
    if (has_header) note_layer(chunk.section);
    has_new_thumbnail |=
        chunk.section.kind == SectionKind::thumbnail && received.sections->whole(chunk.section) != nullptr;
    progress.bytes += parsed.size;
    ++progress.chunks;
    progress.complete = has_header && progress.chunks >= header.chunk_count;
  }

  void parse(std::span<const std::byte> bytes) {
    scanner.push(bytes);
    while (true) {
      // Chunks that came twice or from elsewhere make the count of bytes say nothing of the end.
      const bool is_end = has_header && scanner.end() == header.byte_count && !has_repeats;
      const ParsedChunk parsed = scanner.next(is_end);
      if (parsed.status == ParsedChunk::Status::needs_more) return;
      parsed.status == ParsedChunk::Status::whole ? add(parsed) : fail(scanner.damage());
    }
  }

  /// What the header has left of the budget.
  [[nodiscard]] std::uint64_t spare_bytes() const { return budget - std::min(budget, memory_claim(header)); }

  void update_plant() {
    const Result<bool> changed =
        plant.update(header, *received.sections, received.pool,
                     std::min<std::uint64_t>(spare_bytes() / bytes_per_radius_knot, most_radius_knots));
    if (!changed) fail(changed.error());
    if ((changed && !*changed) || plant.tier_ends().empty()) return;
    if (!plant_graph) plant_graph = std::make_shared<PlantGraph>();
    plant_graph->update(plant.plant(), plant.tier_ends(), plant.moved());
    ++shape_revision;
  }

  void update_mesh() {
    const Result<bool> changed = mesh.update(header, *received.sections, spare_bytes());
    if (!changed) fail(changed.error());
    if (header.version > 1 && !is_sketch) update_sketch();
    const bool has_shape = !mesh.mesh().vertices.empty();
    if (std::exchange(has_new_thumbnail, false) && (has_shape || sketch)) ++shape_revision;
    if ((!changed || *changed) && has_shape) ++shape_revision;
  }

  /// A sketch is only a stopgap, so one that fails counts as not having arrived.
  void update_sketch() {
    const Bytes& bytes = received.sections->prefix({SectionKind::sketch}).bytes;
    if (bytes.size() == sketch_bytes || progress.complete) return;
    if (!sketch) {
      sketch = std::make_unique<Decoder>();
      sketch->state_->is_sketch = true;
      sketch->set_memory_budget(std::min(spare_bytes() / 4, most_sketch_bytes));
    }
    const std::span fresh = std::span(bytes).subspan(std::exchange(sketch_bytes, bytes.size()));
    static_cast<void>(sketch->feed(inverted(fresh)));
  }

  void update() {
    const Bytes* table =
        header.version > 1 && !clips.empty() ? received.sections->whole({SectionKind::clips}) : nullptr;
    if (table != nullptr && !std::exchange(has_clip_table, true)) take_clip_table(*table);
    const bool is_plant = header.subject == Subject::plant;
    if (is_plant) update_plant();
    if (plays_meshes && !is_plant) update_mesh();
    for (const std::unique_ptr<Received>& motion : motions) {
      ++motion->arrivals;
      if (header.channel_count > 0 && !knows_tolerances) continue;
      motion->graph = is_plant ? plant_graph : mesh.graph();
      motion->has_shape = is_plant ? plant.complete(header) : motion->graph != nullptr;
    }
  }

  /// Null where the tiers hold no vertices.
  [[nodiscard]] const TrackGraph* shape_graph() const {
    return header.channel_count > 0 ? nullptr : received.graph.get();
  }
};

Decoder::Decoder() : state_(std::make_unique<State>()) {}
Decoder::Decoder(const TransformFamily& transforms) : Decoder() { state_->received.transforms = transforms; }
Decoder::~Decoder() = default;

void Decoder::set_memory_budget(std::uint64_t bytes) { state_->budget = bytes; }
void Decoder::set_pool(const Pool* pool) { state_->pool = pool; }
void Decoder::keep_frames(std::uint64_t bytes) {
  for (const std::unique_ptr<Received>& motion : state_->motions)
    motion->cache->keep_frames(state_->kept_bytes = bytes);
}

Result<Progress> Decoder::feed(std::span<const std::byte> bytes) {
  State& state = *state_;
  const std::uint32_t chunks_before = state.progress.chunks;
  const bool had_header = state.has_header;
  state.parse(bytes);
  if (state.has_header && (!had_header || state.progress.chunks > chunks_before)) state.update();
  if (state.failure) return *std::exchange(state.failure, std::nullopt);
  return state.progress;
}

Progress Decoder::progress() const { return state_->progress; }
const Header* Decoder::header() const { return state_->has_header ? &state_->header : nullptr; }
const Plant& Decoder::plant() const { return state_->plant.plant(); }
const Mesh& Decoder::mesh() const { return state_->mesh.mesh(); }
const Decoder* Decoder::sketch() const {
  const Decoder* const sketch = state_->sketch.get();
  if (sketch == nullptr || sketch->mesh().faces.sizes.empty() || !sketch->mesh().lines.sizes.empty())
    return nullptr;
  // Only joints may move it.
  const Rig& rig = sketch->rig();
  const bool is_skinned = !rig.joints.empty() && rig.joints.size() <= most_sketch_joints &&
                          rig.morph_targets.empty() && rig.influence_count <= 4;
  return is_skinned || sketch->clips().empty() ? sketch : nullptr;
}

std::span<const std::byte> Decoder::thumbnail(std::uint32_t image) const {
  const Bytes* const bytes = state_->received.sections->whole({SectionKind::thumbnail, image});
  return bytes != nullptr && state_->header.version > 1 ? std::span(*bytes) : std::span<const std::byte>();
}

const Rig& Decoder::rig() const { return state_->mesh.rig(); }
std::span<const ClipHeader> Decoder::clips() const { return state_->clips; }
std::uint32_t Decoder::shape_revision() const { return state_->shape_revision; }
const Received& Decoder::received(std::uint32_t clip) const { return *state_->motions[clip]; }

Detail Decoder::detail(std::uint32_t tiers) const {
  const TrackGraph* const graph = state_->shape_graph();
  if (graph == nullptr) {
    const auto vertices = static_cast<std::uint32_t>(mesh().vertices.size());
    return {vertices == 0 ? 0 : header()->tier_count, 0, vertices};
  }
  tiers = std::min<std::size_t>(tiers, graph->tier_ends.size());
  return {tiers, tiers == 0 || !state_->plant_graph ? 0 : state_->plant.tier_ends()[tiers - 1],
          static_cast<std::uint32_t>(graph->tracks_in(tiers).size())};
}

std::vector<std::uint32_t> Decoder::stand_ins(std::uint32_t tiers) const {
  if (const TrackGraph* graph = state_->shape_graph())
    return graph->stand_ins(detail(std::max(tiers, 1U)).tiers);
  std::vector<std::uint32_t> tracks(mesh().vertices.size());
  std::iota(tracks.begin(), tracks.end(), 0);
  return tracks;
}

SegmentProgress Decoder::segment_progress(std::uint32_t segment) const { return clip_progress(0, segment); }
SegmentProgress Decoder::clip_progress(std::uint32_t clip, std::uint32_t segment) const {
  return received(clip).progress(segment);
}

}  // namespace aspen
