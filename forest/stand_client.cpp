#include <algorithm>
#include <map>
#include <tuple>

#include "aspen/forest.h"
#include "codec/container/impostor.h"
#include "forest/memory_cost.h"
#include "forest/section_file.h"
#include "forest/survey.h"

namespace aspen::forest {
namespace {

/// What is at hand counts as this much more, so that two assets do not take turns to evict each other.
constexpr double loyalty = 1.5;
/// Of a tile's file, which no sound one comes near.
constexpr std::size_t most_tile_bytes = UINT16_MAX;

/// Here, and in a renderer's copy.
std::size_t cost_of_tile(std::uint32_t plants) {
  constexpr std::size_t drawn = 64, overhead = 1024;
  return overhead + std::min(plants, most_plants_in_tile) * (sizeof(Instance) + sizeof(Bounds) + drawn);
}

std::size_t point_count(const Plant& plant) {
  std::size_t points = 0;
  for (const Branch& branch : plant.branches) points += branch.points.size();
  return points;
}

bool is_as_described(const Decoder& decoder, const Model& model, const Manifest& manifest) {
  const Stretch& whole = model.stretches.back();
  const Header* header = decoder.header();
  if (decoder.progress().bytes > whole.end || header == nullptr) return decoder.progress().bytes <= whole.end;
  if (header->subject != (model.is_mesh() ? Subject::mesh : Subject::plant) ||
      header->frame_count != manifest.frame_count || header->track_count > whole.points)
    return false;
  const Mesh& mesh = decoder.mesh();
  return model.is_mesh() ? header->joint_count == model.joints && header->morph_target_count == 0 &&
                               mesh.faces.indices.size() <= 3 * std::size_t{model.triangles} &&
                               mesh.appearance.images.size() <= model.images
                         : point_count(decoder.plant()) <= whole.points;
}

}  // namespace

class StandClient::State {
 public:
  explicit State(std::size_t budget);

  void look(const Viewpoint& viewpoint);
  std::optional<Fetch> next_fetch();
  std::optional<Failure> deliver(const Fetch& fetch, std::span<const std::byte> bytes);
  void cancel(const Fetch& fetch);
  std::optional<Failure> offer(std::uint32_t member, std::span<const std::byte> chunk);
  std::vector<std::uint32_t> take_missed();
  [[nodiscard]] const Manifest* manifest() const { return manifest_ ? &*manifest_ : nullptr; }
  [[nodiscard]] const Tile* tile(std::uint32_t index) const;
  [[nodiscard]] const Decoder* model(std::uint32_t index) const;
  [[nodiscard]] const Survey& needs() const { return needs_; }
  [[nodiscard]] std::size_t memory() const { return memory_; }
  [[nodiscard]] std::uint64_t evictions() const { return evictions_; }

 private:
  struct Holding;
  /// An asset up to some byte, and the memory that it then takes.
  struct Reservation {
    std::uint32_t member = 0, end = 0;
    std::size_t cost = 0;
  };

  [[nodiscard]] std::vector<Reservation> reservations() const;
  void grant(const std::vector<Reservation>& reservations);
  void evict_down_to(std::size_t room, const std::map<std::uint32_t, std::size_t>& granted);
  std::optional<Failure> take(std::uint32_t member, std::span<const std::byte> bytes, bool ends_file);
  std::optional<Failure> take_model(const Model& model, Holding& holding,
                                    std::span<const std::byte> bytes) const;
  [[nodiscard]] const Holding* find(std::uint32_t member) const;
  Holding& hold(std::uint32_t member);

  std::size_t budget_, memory_ = 0;
  std::uint64_t looks_ = 0, evictions_ = 0;
  std::optional<Manifest> manifest_;
  std::map<std::uint32_t, std::unique_ptr<Holding>> holdings_;
  Survey needs_;
  std::vector<Reservation> granted_;
  std::vector<bool> missed_;  ///< By asset.
};

struct StandClient::State::Holding {
  std::size_t cost = 0;
  std::uint64_t last_wanted = 0;
  std::uint32_t received = 0;  ///< Over HTTP.
  std::optional<Fetch> awaited;
  bool damaged = false;

  Bytes pending;  ///< Of the manifest or a tile, until it is whole.
  std::optional<Tile> tile;
  std::unique_ptr<Decoder> decoder;
};

StandClient::State::State(std::size_t budget) : budget_(budget), granted_{Reservation{}} {}

const StandClient::State::Holding* StandClient::State::find(std::uint32_t member) const {
  const auto found = holdings_.find(member);
  return found == holdings_.end() ? nullptr : found->second.get();
}

StandClient::State::Holding& StandClient::State::hold(std::uint32_t member) {
  std::unique_ptr<Holding>& holding = holdings_[member];
  if (!holding) holding = std::make_unique<Holding>();
  return *holding;
}

const Tile* StandClient::State::tile(std::uint32_t index) const {
  const Holding* holding = manifest_ ? find(manifest_->member_of_tile(index)) : nullptr;
  return holding != nullptr && holding->tile ? &*holding->tile : nullptr;
}

const Decoder* StandClient::State::model(std::uint32_t index) const {
  const Holding* holding = find(Manifest::member_of_model(index));
  if (holding == nullptr || !holding->decoder) return nullptr;
  const Decoder& decoder = *holding->decoder;
  const bool stands = decoder.progress().bytes >= manifest_->models[index].stretches[0].end &&
                      !(decoder.plant().branches.empty() && decoder.rig().vertices.empty());
  return stands ? &decoder : nullptr;
}

void StandClient::State::look(const Viewpoint& viewpoint) {
  if (!manifest_) return;
  ++looks_;
  needs_ = survey(*manifest_, Sight(viewpoint), [this](std::uint32_t index) { return tile(index); });
  grant(reservations());
  for (TileNeed& need : needs_.tiles) need.tile = tile(need.link.tile);
}

/// What is in view comes first. On each side of the frustum, all stands before anything is refined.
std::vector<StandClient::State::Reservation> StandClient::State::reservations() const {
  std::vector<std::pair<std::tuple<bool, bool, double>, Reservation>> ranked;
  const auto add = [&](const Need& need, bool refines, double worth, const Reservation& reservation) {
    const Holding* holding = find(need.member);
    if (holding != nullptr && holding->cost >= reservation.cost) worth *= loyalty;
    ranked.push_back({{need.in_view, !refines, worth}, reservation});
  };
  const auto nearness = [](const Need& need) { return 1 / (1 + need.distance); };
  for (const TileNeed& need : needs_.tiles)
    add(need, false, nearness(need), {need.member, need.link.bytes, cost_of_tile(need.link.plants)});
  for (const ModelNeed& need : needs_.models) {
    for (std::uint32_t i = 0; i < need.stretches; ++i) {
      const Model& model = manifest_->models[need.member - 1];
      const Stretch& stretch = model.stretches[i];
      add(need, i > 0, i > 0 ? need.weight * std::exp2(stretch.importance / 4.0) : nearness(need),
          {need.member, stretch.end, cost_of(*manifest_, model, stretch)});
    }
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  std::vector<Reservation> sorted;
  sorted.reserve(ranked.size());
  for (const auto& [rank, reservation] : ranked) sorted.push_back(reservation);
  return sorted;
}

void StandClient::State::grant(const std::vector<Reservation>& reservations) {
  std::map<std::uint32_t, std::size_t> costs;
  std::size_t room = budget_;
  granted_.clear();
  for (const Reservation& reservation : reservations) {
    const std::size_t more =
        reservation.cost -
        std::min(reservation.cost, costs.contains(reservation.member) ? costs[reservation.member] : 0);
    if (more > room) continue;
    room -= more;
    costs[reservation.member] += more;
    granted_.push_back(reservation);
  }
  evict_down_to(room, costs);
  for (const auto& [member, cost] : costs) {
    Holding& holding = hold(member);
    holding.cost = std::max(holding.cost, cost);
    if (holding.cost == cost) holding.last_wanted = looks_;
  }
  memory_ = 0;
  for (const auto& [member, holding] : holdings_) memory_ += holding->cost;
}

/// What is held beyond the grants stays while it fits in `room`, the most lately wanted first.
void StandClient::State::evict_down_to(std::size_t room,
                                       const std::map<std::uint32_t, std::size_t>& granted) {
  std::vector<std::tuple<bool, std::uint64_t, std::uint32_t, std::size_t>> spare;
  for (const auto& [member, holding] : holdings_) {
    const auto grant = granted.find(member);
    const std::size_t cost = grant == granted.end() ? 0 : grant->second;
    if (holding->cost > cost)
      spare.emplace_back(cost > 0, holding->last_wanted, member, holding->cost - cost);
  }
  std::sort(spare.rbegin(), spare.rend());
  for (const auto& [in_use, last_wanted, member, excess] : spare) {
    if (excess <= room) {
      room -= excess;
      continue;
    }
    const Holding& holding = *holdings_[member];
    if (holding.tile || holding.decoder || !holding.pending.empty()) {
      missed_[member] = true;
      ++evictions_;
    }
    holdings_.erase(member);
  }
}

std::optional<Fetch> StandClient::State::next_fetch() {
  for (const Reservation& reservation : granted_) {
    Holding& holding = hold(reservation.member);
    if (holding.awaited || holding.damaged ||
        (reservation.member == 0 ? manifest_.has_value() : holding.received >= reservation.end))
      continue;
    return holding.awaited = Fetch{reservation.member, holding.received, reservation.end};
  }
  return std::nullopt;
}

void StandClient::State::cancel(const Fetch& fetch) {
  const Holding* holding = find(fetch.member);
  if (holding != nullptr && holding->awaited == fetch) hold(fetch.member).awaited.reset();
}

std::optional<Failure> StandClient::State::deliver(const Fetch& fetch, std::span<const std::byte> bytes) {
  const Holding* holding = find(fetch.member);
  // It may have been evicted since.
  if (holding == nullptr || holding->awaited != fetch) return std::nullopt;
  cancel(fetch);
  hold(fetch.member).received = fetch.end;
  if (fetch.member == 0 || bytes.size() == fetch.end - fetch.first) return take(fetch.member, bytes, true);
  hold(fetch.member).damaged = true;
  return Failure{manifest_->name_of(fetch.member) + ": it is not of the size that the stand states"};
}

std::optional<Failure> StandClient::State::offer(std::uint32_t member, std::span<const std::byte> chunk) {
  if (member == 0) return manifest_ ? std::nullopt : take(0, chunk, false);
  if (member >= (manifest_ ? manifest_->member_count() : 1 + most_models + most_tiles)) return std::nullopt;
  if (!manifest_) {
    missed_.resize(std::max<std::size_t>(missed_.size(), member + 1));
    missed_[member] = true;
    return std::nullopt;
  }
  const Holding* held = find(member);
  const std::size_t set_aside = held == nullptr ? 0 : held->cost;
  std::size_t cost = set_aside > 0 ? set_aside : cost_of_tile(most_plants_in_tile);
  if (manifest_->is_model(member)) {
    const std::uint64_t so_far = held != nullptr && held->decoder ? held->decoder->progress().bytes : 0;
    const Model& model = manifest_->models[member - 1];
    const auto& [first, second, last] = model.stretches;
    cost = std::max(set_aside, cost_of(*manifest_, model,
                                       so_far < first.end    ? first
                                       : so_far < second.end ? second
                                                             : last));
  }
  if (cost - set_aside > budget_ - memory_) {
    missed_[member] = true;
    return std::nullopt;
  }
  memory_ += cost - set_aside;
  hold(member).cost = cost;
  return take(member, chunk, false);
}

std::vector<std::uint32_t> StandClient::State::take_missed() {
  std::vector<std::uint32_t> members;
  if (!manifest_) return members;
  for (const Reservation& reservation : granted_) {
    Holding& holding = hold(reservation.member);
    const bool is_met =
        holding.tile || (holding.decoder && holding.decoder->progress().bytes >= reservation.end);
    if (!missed_[reservation.member] || is_met || holding.damaged) continue;
    missed_[reservation.member] = false;
    holding.pending = {};
    members.push_back(reservation.member);
  }
  return members;
}

std::optional<Failure> StandClient::State::take(std::uint32_t member, std::span<const std::byte> bytes,
                                                bool ends_file) {
  Holding& holding = hold(member);
  if (holding.damaged || holding.tile) return std::nullopt;
  const auto fail = [&](const std::string& cause) {
    holding.damaged = true;
    holding.pending = {};
    return Failure{(manifest_ ? manifest_->name_of(member) : std::string(manifest_name)) + ": " + cause};
  };
  if (member > 0 && manifest_->is_model(member)) {
    const std::optional<Failure> failure = take_model(manifest_->models[member - 1], holding, bytes);
    return failure ? std::optional(fail(failure->message)) : std::nullopt;
  }
  if (holding.pending.size() + bytes.size() > (member == 0 ? most_manifest_bytes : most_tile_bytes))
    return fail("the file is too large to be part of a stand");
  holding.pending.insert(holding.pending.end(), bytes.begin(), bytes.end());
  const std::uint32_t index = member == 0 ? 0 : member - manifest_->member_of_tile(0);
  if (!ends_file && !read_section({member == 0 ? manifest_kind : tile_kind, index}, holding.pending))
    return std::nullopt;
  const Bytes file = std::exchange(holding.pending, {});
  if (member == 0) {
    const Result<Manifest> manifest = read_manifest(file);
    if (!manifest) return fail(impostor(file).empty() ? manifest.error() : std::string(impostor(file)));
    manifest_ = *manifest;
    missed_.resize(manifest_->member_count());
    return std::nullopt;
  }
  const Result<Tile> read = read_tile(file, index, *manifest_);
  if (!read) return fail(read.error());
  if (cost_of_tile(read->instances.size()) > holding.cost)
    return fail("it has more plants than the stand states");
  holding.tile = *read;
  return std::nullopt;
}

std::optional<Failure> StandClient::State::take_model(const Model& model, Holding& holding,
                                                      std::span<const std::byte> bytes) const {
  if (!holding.decoder) {
    holding.decoder = std::make_unique<Decoder>();
    holding.decoder->set_memory_budget(std::max(budget_, default_budget));
    holding.decoder->set_pool(manifest_->pool.get());
  }
  Decoder& decoder = *holding.decoder;
  // The header goes alone, so that it is checked before anything is built on it.
  const std::size_t first = decoder.header() == nullptr ? parse_chunk(bytes).size : 0;
  for (const auto part : {bytes.first(first), bytes.subspan(first)}) {
    const Result<Progress> progress = decoder.feed(part);
    if (!is_as_described(decoder, model, *manifest_)) {
      holding.decoder.reset();
      return Failure{"it is not the plant that the stand describes"};
    }
    if (!progress) return Failure{progress.error()};
  }
  return std::nullopt;
}

StandClient::StandClient(std::size_t budget) : state_(std::make_unique<State>(budget)) {}
StandClient::~StandClient() = default;

void StandClient::look(const Viewpoint& viewpoint) { state_->look(viewpoint); }
std::optional<Fetch> StandClient::next_fetch() { return state_->next_fetch(); }
std::optional<Failure> StandClient::deliver(const Fetch& fetch, std::span<const std::byte> bytes) {
  return state_->deliver(fetch, bytes);
}
void StandClient::cancel(const Fetch& fetch) { state_->cancel(fetch); }
std::optional<Failure> StandClient::offer(std::uint32_t member, std::span<const std::byte> chunk) {
  return state_->offer(member, chunk);
}
std::vector<std::uint32_t> StandClient::take_missed() { return state_->take_missed(); }
const Manifest* StandClient::manifest() const { return state_->manifest(); }
const Tile* StandClient::tile(std::uint32_t index) const { return state_->tile(index); }
const Decoder* StandClient::model(std::uint32_t index) const { return state_->model(index); }
const Survey& StandClient::needs() const { return state_->needs(); }
std::size_t StandClient::memory() const { return state_->memory(); }
std::uint64_t StandClient::evictions() const { return state_->evictions(); }

}  // namespace aspen::forest
