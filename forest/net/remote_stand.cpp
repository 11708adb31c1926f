#include <fmt/format.h>

#include "aspen/authoring/clients.h"
#include "aspen/authoring/error.h"
#include "forest/survey.h"
#include "formats/io/input_file.h"

namespace aspen::forest {
namespace {

std::string name_of(const StandClient& client, std::uint32_t member) {
  return member == 0 ? std::string(manifest_name) : client.manifest()->name_of(member);
}

std::uint32_t end_of(const Fetch& fetch) { return fetch.member == 0 ? most_manifest_bytes + 1 : fetch.end; }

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

/// Gathers one reply. A server that ignores Range sends the file from its start.
struct Reply final : ReplyReader {
  explicit Reply(const Fetch& asked) : fetch(asked) {}

  bool head(const ReplyHead& head) override {
    status = head.status;
    offset = status == 206 ? fetch.first : 0;
    return status == 200 || status == 206;
  }

  bool body(std::span<const std::byte> piece) override {
    for (const std::byte byte : piece) {
      if (offset >= fetch.first && offset < end_of(fetch)) bytes.push_back(byte);
      ++offset;
    }
    return offset <= end_of(fetch);
  }

  void end(const std::string& cause) override { failure = cause; }

  Fetch fetch;
  unsigned status = 0;
  std::uint64_t offset = 0;
  Bytes bytes;
  std::optional<std::string> failure;  ///< Once it has ended.
};

class WebStand final : public RemoteStand {
 public:
  WebStand(std::string address, std::size_t budget) : RemoteStand(std::move(address), budget) {}

 private:
  static constexpr std::size_t most_requests = 6;
  static constexpr int most_failures_in_a_row = 12;

  bool exchange(const std::optional<Viewpoint>& /*viewpoint*/, double seconds) override {
    for (std::optional<Fetch> fetch; replies_.size() < most_requests && (fetch = visit_.next_fetch());) {
      const auto range = fetch->member == 0
                             ? std::nullopt
                             : std::optional(ByteRange{fetch->first, fetch->end - fetch->first});
      client_.get(address_ + name_of(visit_, fetch->member), range,
                  replies_.emplace_back(std::make_shared<Reply>(*fetch)));
    }
    if (replies_.empty()) return false;
    const auto has_ended = [](const auto& reply) { return reply->failure.has_value(); };
    client_.poll(std::chrono::milliseconds(static_cast<int>(1000 * seconds)));
    for (auto ended = std::ranges::find_if(replies_, has_ended); ended != replies_.end();
         ended = std::ranges::find_if(replies_, has_ended)) {
      const std::shared_ptr<Reply> reply = *ended;
      replies_.erase(ended);
      take(*reply);
    }
    return true;
  }

  void take(const Reply& reply) {
    received_ += reply.bytes.size();
    if (reply.failure->empty() && (reply.status == 200 || reply.status == 206)) {
      failures_ = 0;
      return check(visit_.deliver(reply.fetch, reply.bytes));
    }
    visit_.cancel(reply.fetch);
    const bool may_pass = !reply.failure->empty() || reply.status >= 500;
    if (may_pass && visit_.manifest() != nullptr && ++failures_ < most_failures_in_a_row) return;
    check(Failure{fmt::format(
        "{}: {}", name_of(visit_, reply.fetch.member),
        reply.failure->empty() ? fmt::format("the server answered {}", reply.status) : *reply.failure)});
  }

  HttpClient client_;
  std::vector<std::shared_ptr<Reply>> replies_;
  int failures_ = 0;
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
  std::string folder = address;
  if (folder.ends_with(manifest_name)) folder.resize(folder.size() - manifest_name.size());
  if (!folder.empty() && !folder.ends_with('/')) folder += '/';
  std::unique_ptr<RemoteStand> stand;
  if (is_udp_url(folder)) {
    stand = std::make_unique<DatagramStand>(folder, budget);
  } else if (is_http_address(folder)) {
    stand = std::make_unique<WebStand>(folder, budget);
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
