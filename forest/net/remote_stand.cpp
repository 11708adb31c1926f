#include <fmt/format.h>

#include "aspen/authoring/clients.h"
#include "aspen/authoring/error.h"
#include "forest/stand_fetch.h"
#include "forest/survey.h"
#include "formats/io/input_file.h"

namespace aspen::forest {
namespace {

class FolderStand final : public RemoteStand {
 public:
  FolderStand(std::string address, std::size_t budget) : RemoteStand(std::move(address), budget) {}

 private:
  bool exchange(const std::optional<Viewpoint>& /*viewpoint*/, double /*seconds*/) override {
    const std::optional<Fetch> fetch = visit_.next_fetch();
    if (!fetch) return false;
    Bytes bytes(end_of(*fetch));
    bytes.resize(InputFile(address_ + name_of(visit_, fetch->member)).read(bytes));
    const std::span wanted = std::span(bytes).subspan(std::min<std::size_t>(fetch->first, bytes.size()));
    received_ += wanted.size();
    check(visit_.deliver(*fetch, wanted));
    return true;
  }
};

class WebStand final : public RemoteStand {
 public:
  /// `query` goes with every request, since it may be a signature for the whole folder.
  WebStand(std::string address, std::string query, std::size_t budget)
      : RemoteStand(std::move(address), budget), query_(std::move(query)) {}

 private:
  struct Reader final : ReplyReader {
    Reader(StandFetch& owner, std::uint32_t request) : fetch(owner), id(request) {}

    bool head(const ReplyHead& head) override { return fetch.head(id, head); }
    bool body(std::span<const std::byte> bytes) override { return fetch.body(id, bytes); }
    void end(const std::string& failure) override {
      fetch.end(id, failure, HttpClient::now());
      has_ended = true;
    }

    StandFetch& fetch;
    std::uint32_t id;
    bool has_ended = false;
  };

  bool exchange(const std::optional<Viewpoint>& /*viewpoint*/, double seconds) override {
    // A caller who goes on after an error wants it tried again.
    fetch_.resume();
    while (const std::optional<StandFetch::Request> request = fetch_.next_request(HttpClient::now())) {
      client_.get(address_ + (request->name.empty() ? std::string(manifest_name) : request->name) + query_,
                  request->range, readers_.emplace_back(std::make_shared<Reader>(fetch_, request->id)));
    }
    if (fetch_.is_idle()) return false;
    client_.poll(std::chrono::milliseconds(static_cast<int>(1000 * seconds)));
    std::erase_if(readers_, [](const auto& reader) { return reader->has_ended; });
    received_ = fetch_.received();
    check(fetch_.has_given_up() ? Failure{fetch_.setback()} : fetch_.take_loss());
    return true;
  }

  std::string query_;
  StandFetch fetch_{visit_};
  HttpClient client_;
  std::vector<std::shared_ptr<Reader>> readers_;
};

class DatagramStand final : public RemoteStand {
 public:
  DatagramStand(std::string address, std::size_t budget)
      : RemoteStand(std::move(address), budget), client_(address_ + std::string(manifest_name)) {}

 private:
  bool exchange(const std::optional<Viewpoint>& viewpoint, double seconds) override {
    if (viewpoint) client_.set_viewpoint(*viewpoint);
    for (const std::uint32_t member : visit_.take_missed()) client_.drop(member);
    std::optional<Failure> damage;
    const std::uint64_t before = received_;
    const bool is_alive = client_.poll(seconds, [&](const datagram::Parcel& parcel) {
      received_ += parcel.bytes.size();
      if (auto failure = visit_.offer(parcel.member, parcel.bytes)) damage = std::move(failure);
    });
    check(damage);
    if (!is_alive) throw Error(client_.failure());
    return received_ > before || !client_.is_caught_up();
  }

  UdpClient client_;
};

}  // namespace

std::unique_ptr<RemoteStand> RemoteStand::open(const std::string& address, std::size_t budget) {
  const std::string located = is_http_address(address) ? address.substr(0, address.find('#')) : address;
  std::string folder = is_http_address(address) ? located.substr(0, located.find('?')) : address;
  const std::string query = located.substr(folder.size());
  if (folder.ends_with(manifest_name)) folder.resize(folder.size() - manifest_name.size());
  if (!folder.empty() && !folder.ends_with('/')) folder += '/';
  std::unique_ptr<RemoteStand> stand;
  if (is_udp_url(folder)) {
    stand = std::make_unique<DatagramStand>(folder, budget);
  } else if (is_http_address(folder)) {
    stand = std::make_unique<WebStand>(folder, query, budget);
  } else {
    stand = std::make_unique<FolderStand>(folder, budget);
  }
  while (stand->visit_.manifest() == nullptr) {
    if (!stand->exchange(std::nullopt, 0.1)) throw Error(address + ": this is not an Aspen stand");
  }
  return stand;
}

bool RemoteStand::poll(const Viewpoint& viewpoint, double seconds) {
  visit_.look(viewpoint);
  const std::uint64_t before = received_;
  const bool awaits = exchange(viewpoint, seconds);
  if (received_ > before) visit_.look(viewpoint);
  return awaits;
}

void RemoteStand::check(const std::optional<Failure>& failure) const {
  if (failure) throw Error(address_ + failure->message);
}

Census census(const StandClient& client, const Viewpoint& viewpoint, double distance) {
  const Sight sight(viewpoint);
  Census found;
  for (const TileNeed& need : client.needs().tiles) {
    if (need.tile == nullptr && need.in_view && need.distance < distance) ++found.missing_tiles;
    for_near_plants(need, sight, [&](std::uint32_t i, double away) {
      if (away >= distance || !sight.sees(need.tile->bounds[i])) return;
      ++found.plants;
      const Representative& representative =
          client.manifest()->representatives[need.tile->instances[i].representative];
      if (client.model(representative.model) != nullptr) ++found.standing;
    });
  }
  return found;
}

}  // namespace aspen::forest
