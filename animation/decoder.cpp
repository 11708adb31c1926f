#include <numeric>
#include <optional>
#include <string>

#include "animation/memory_claim.h"
#include "animation/motion_cache.h"
#include "animation/plant_graph.h"
#include "animation/received.h"
#include "animation/segment_group_layout.h"
#include "aspen/decoder.h"
#include "codec/container/chunk_scanner.h"
#include "codec/mesh/appearance_codec.h"
#include "codec/mesh/mesh_codec.h"
#include "codec/plant/plant_decoder.h"

namespace aspen {

struct Decoder::State {
  Received received;
  bool has_header = false;
  PlantDecoder plant;
  std::shared_ptr<PlantGraph> plant_graph;
  Mesh mesh;
  AppearanceDecoder appearance;
  bool read_vertices = false, read_connectivity = false;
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

  /// Why this decoder cannot play a stream, if it cannot.
  [[nodiscard]] std::optional<std::string> objection(const Result<Header>& header) const {
    if (has_header) {
      if (header && write_header(*header) == write_header(received.header)) return std::nullopt;
      return "a different stream starts at byte " + std::to_string(scanner.offset());
    }
    if (!header) return header.error();
    if (header->frame_count > 0 && header->transform != received.transforms.id)
      return "the stream's motion uses a transform that this decoder was not given";
    if (header->is_pooled && pool == nullptr)
      return "it plays only in its stand, unless that is built with --own-tables";
    if (memory_claim(*header) <= budget) return std::nullopt;
    return "playing the stream takes up to " + std::to_string((memory_claim(*header) >> 20) + 1) +
           " MiB, and the memory budget is " + std::to_string(budget >> 20) + " MiB";
  }

  void take_header(const Result<Header>& header) {
    std::optional<std::string> cause = objection(header);
    is_foreign = cause.has_value();
    if (!cause) {
      received.header = *header;
      received.pool = header->is_pooled ? pool : nullptr;
      has_header = true;
      received.cache->keep_frames(kept_bytes);
      return;
    }
    fail(std::move(*cause));
    if (has_header) return;
    // Chunks that came ahead of a refused header are its stream's, and must not pass for the next one's.
    received.sections = {};
    progress = {};
  }

  void note_layer(SectionId id) {
    if (id.kind != SectionKind::base_layer && id.kind != SectionKind::enhancement_layer) return;
    std::size_t& largest = received.largest_layers[id.index % received.header.tier_count];
    largest = std::max(largest,
                       received.sections.prefix({SectionKind::base_layer, id.index}).bytes.size() +
                           received.sections.prefix({SectionKind::enhancement_layer, id.index}).bytes.size());
  }

  void add(const ParsedChunk& parsed) {
    const Chunk& chunk = parsed.chunk;
    if (chunk.section == SectionId{}) take_header(read_header(chunk.payload));
    if (is_foreign || !received.sections.add(chunk)) {
      has_repeats = true;
      return;
    }
    if (has_header) note_layer(chunk.section);
    progress.bytes += parsed.size;
    ++progress.chunks;
    progress.complete = has_header && progress.chunks >= received.header.chunk_count;
  }

  void parse(std::span<const std::byte> bytes) {
    scanner.push(bytes);
    while (true) {
      // Chunks that came twice or from elsewhere make the count of bytes say nothing of the end.
      const bool is_end = has_header && scanner.end() == received.header.byte_count && !has_repeats;
      const ParsedChunk parsed = scanner.next(is_end);
      if (parsed.status == ParsedChunk::Status::needs_more) return;
      parsed.status == ParsedChunk::Status::whole ? add(parsed) : fail(scanner.damage());
    }
  }

  /// How many items fit in what the header has left of the budget.
  [[nodiscard]] std::uint32_t room_for(std::uint64_t bytes_each, std::uint32_t limit) const {
    return std::min<std::uint64_t>((budget - std::min(budget, memory_claim(received.header))) / bytes_each,
                                   limit);
  }

  void update_plant() {
    const Result<bool> changed = plant.update(received.header, received.sections, received.pool,
                                              room_for(bytes_per_radius_knot, most_radius_knots));
    if (!changed) fail(changed.error());
    if ((changed && !*changed) || plant.tier_ends().empty()) return;
    if (!plant_graph) received.graph = plant_graph = std::make_shared<PlantGraph>();
    plant_graph->update(plant.plant(), plant.tier_ends(), plant.moved());
    ++shape_revision;
  }

  void update_mesh() {
    const Header& header = received.header;
    const Bytes* vertices = received.sections.whole({SectionKind::vertices});
    if (vertices != nullptr && !std::exchange(read_vertices, true)) {
      std::optional<std::vector<Vec3>> read = aspen::read_vertices(header, *vertices);
      if (!read || header.tier_count != mesh_tier_count(header.track_count))
        return fail("the mesh's vertices are malformed");
      mesh.vertices = std::move(*read);
      mesh.up = header.up;
      if (header.frame_count > 0) received.graph = mesh_graph(mesh.vertices);
      ++shape_revision;
    }
    const Bytes* connectivity = received.sections.whole({SectionKind::connectivity});
    if (connectivity != nullptr && !mesh.vertices.empty() && !std::exchange(read_connectivity, true)) {
      if (!aspen::read_connectivity(header, *connectivity, mesh,
                                    room_for(bytes_per_corner, 2 * most_indices)))
        return fail("the mesh's faces are malformed, or exceed the memory budget");
      ++shape_revision;
    }
    if (!read_connectivity) return;
    const Result<bool> changed = appearance.update(received.sections, mesh);
    if (!changed) fail(changed.error());
    if (!changed || *changed) ++shape_revision;
  }
};

Decoder::Decoder() : state_(std::make_unique<State>()) {
  state_->received.cache = std::make_shared<MotionCache>(state_->received);
}
Decoder::Decoder(const TransformFamily& transforms) : Decoder() { state_->received.transforms = transforms; }
Decoder::~Decoder() = default;

void Decoder::set_memory_budget(std::uint64_t bytes) { state_->budget = bytes; }
void Decoder::set_pool(const Pool* pool) { state_->pool = pool; }
void Decoder::keep_frames(std::uint64_t bytes) {
  state_->received.cache->keep_frames(state_->kept_bytes = bytes);
}

Result<Progress> Decoder::feed(std::span<const std::byte> bytes) {
  State& state = *state_;
  const std::uint32_t chunks_before = state.progress.chunks;
  const bool had_header = state.has_header;
  state.parse(bytes);
  if (state.has_header && (!had_header || state.progress.chunks > chunks_before)) {
    ++state.received.arrivals;
    state.received.header.subject == Subject::plant ? state.update_plant() : state.update_mesh();
  }
  if (state.failure) return *std::exchange(state.failure, std::nullopt);
  return state.progress;
}

Progress Decoder::progress() const { return state_->progress; }
const Header* Decoder::header() const { return state_->has_header ? &state_->received.header : nullptr; }
const Plant& Decoder::plant() const { return state_->plant.plant(); }
const Mesh& Decoder::mesh() const { return state_->mesh; }
std::uint32_t Decoder::shape_revision() const { return state_->shape_revision; }
const Received& Decoder::received() const { return state_->received; }

Detail Decoder::detail(std::uint32_t tiers) const {
  const TrackGraph* const graph = state_->received.graph.get();
  if (graph == nullptr) {
    const auto vertices = static_cast<std::uint32_t>(mesh().vertices.size());
    return {vertices == 0 ? 0 : header()->tier_count, 0, vertices};
  }
  tiers = std::min<std::size_t>(tiers, graph->tier_ends.size());
  return {tiers, tiers == 0 || !state_->plant_graph ? 0 : state_->plant.tier_ends()[tiers - 1],
          static_cast<std::uint32_t>(graph->tracks_in(tiers).size())};
}

std::vector<std::uint32_t> Decoder::stand_ins(std::uint32_t tiers) const {
  if (state_->received.graph) return state_->received.graph->stand_ins(detail(std::max(tiers, 1U)).tiers);
  std::vector<std::uint32_t> tracks(mesh().vertices.size());
  std::iota(tracks.begin(), tracks.end(), 0);
  return tracks;
}

SegmentProgress Decoder::segment_progress(std::uint32_t segment) const {
  const Header& header = state_->received.header;
  const SectionStore& sections = state_->received.sections;
  SegmentProgress progress{segment * header.segment_frames, frames_in_segment(header, segment)};
  const std::uint32_t segment_group = segment / header.reel_segments;
  const Bytes* segment_group_start = sections.whole({SectionKind::segment_group, segment_group});
  if (segment_group_start == nullptr) return progress;
  const bool has_shape =
      header.subject == Subject::plant ? state_->plant.complete(header) : state_->received.graph != nullptr;
  progress.final_frames = has_shape ? progress.frame_count : 0;
  std::uint64_t bytes = 0;
  for (std::uint32_t tier = 0; tier < header.tier_count; ++tier) {
    const SectionStore::Prefix& enhancement_layer =
        sections.prefix(enhancement_layer_id(header, segment, tier));
    const SectionStore::Prefix& base_layer = sections.prefix(base_layer_id(header, segment, tier));
    bytes += base_layer.bytes.size() + enhancement_layer.bytes.size();
    if (header.has_drafts && !base_layer.whole) progress.final_frames = 0;
    if (!enhancement_layer.whole)
      progress.final_frames = std::min(progress.final_frames, enhancement_layer.final_frames);
    if (sections.whole(predictors_id(header, segment_group, tier)) == nullptr) progress.final_frames = 0;
  }
  const std::uint32_t total = read_segment_bytes(*segment_group_start, segment % header.reel_segments);
  progress.arrived = bytes >= total ? 1 : static_cast<float>(bytes) / static_cast<float>(total);
  return progress;
}

}  // namespace aspen
