#include "tools/link_test/trial.h"

#include <fmt/format.h>

#include <utility>

#include "aspen/authoring/error.h"
#include "tools/link_test/simulation.h"

namespace aspen::links {
namespace {

using datagram::Parcel;
using datagram::Scheduler;

/// In metres. Only the ratios of the distances matter.
constexpr double spacing = 10;

/// Lets chunks through only in the order in which they were first sent.
class Sequencer {
 public:
  void note_sent(std::span<const std::byte> bytes) {
    const std::optional<datagram::Datagram> sent = datagram::parse(bytes);
    const auto* data = std::get_if<datagram::Data>(&sent->message);
    if (data == nullptr) return;
    for (const Parcel& parcel : data->parcels) {
      if (is_here_.try_emplace({parcel.member, parcel.number}).second)
        order_.emplace_back(parcel.member, parcel.number);
    }
  }

  template <typename Release>
  void take(const Parcel& parcel, const Release& release) {
    is_here_[{parcel.member, parcel.number}] = true;
    for (; !order_.empty() && is_here_[order_.front()]; order_.pop_front())
      release(order_.front().first, order_.front().second);
  }

 private:
  using Key = std::pair<std::uint32_t, std::uint32_t>;

  std::deque<Key> order_;
  std::map<Key, bool> is_here_;
};

}  // namespace

Avenue::Avenue(Bytes file, std::uint32_t count)
    : file_(std::make_shared<Asset>(std::move(file))), count_(count) {
  const Result<Progress> fed = whole_.feed(file_->file());
  if (!fed) throw Error(fed.error());
  if (!fed->complete) throw Error("it is only part of a stream, and errors are measured against the whole");
}

std::vector<Interest> Avenue::weigh(const std::optional<Viewpoint>& viewpoint) const {
  std::vector<Interest> interests(count_);
  for (std::uint32_t member = 0; member < count_; ++member) {
    const double away = distance({0, spacing * (member + 1), 0}, viewpoint.value_or(Viewpoint{}).eye);
    interests[member] = {member, std::pow(spacing / std::max(away, 1.0), 2)};
  }
  return interests;
}

Trial run_trial(const std::shared_ptr<const Avenue>& scene, Scheme scheme, std::optional<Policy> policy,
                const Link& link, std::uint64_t seed) {
  const Scheduler scheduler = scheme == Scheme::greedy  ? Scheduler::greedy
                              : scheme == Scheme::naive ? Scheduler::naive
                                                        : Scheduler::fifo;
  Simulation simulation(scene, {scheduler}, link, seed);
  const Asset& file = scene->file();
  Trial trial{{scene->member_count(), std::vector(file.entries().size(), never)}};
  trial.arrivals = trial.landings;
  std::size_t missing = scene->member_count() * file.entries().size();
  Bytes unfed;
  const auto release = [&](std::uint32_t member, std::uint32_t number) {
    if (std::exchange(trial.arrivals[member][number], simulation.now()) == never) --missing;
    trial.end = simulation.now();
    if (member == 0 && policy)
      unfed.insert(unfed.end(), file.chunk(number).begin(), file.chunk(number).end());
  };
  Sequencer sequencer;
  if (scheme == Scheme::ordered)
    simulation.on_sent = [&](const Channel::Packet& packet) { sequencer.note_sent(packet.bytes); };
  datagram::Receiver& client = simulation.add_client([&](const Parcel& parcel) {
    trial.landings[parcel.member][parcel.number] = simulation.now();
    scheme == Scheme::ordered ? sequencer.take(parcel, release) : release(parcel.member, parcel.number);
  });
  client.set_viewpoint({});

  Decoder decoder;
  Playback playback(decoder, scene->whole(), policy.value_or(Policy::play_on));
  while (missing > 0 && client.failure().empty() && simulation.now() < Trial::longest) {
    if (policy) client.set_playhead({playback.playhead(), policy == Policy::wait});
    simulation.run_until((trial.playheads.size() + 1) * Trial::frame_time);
    if (const Result<Progress> fed = decoder.feed(std::exchange(unfed, {})); !fed) throw Error(fed.error());
    playback.advance_to(simulation.now());
    trial.playheads.push_back(playback.playhead());
  }
  trial.viewing = playback.viewing();
  if (missing > 0) {
    trial.end = simulation.now();
    trial.failure = client.failure().empty() ? fmt::format("it was not over after {:g} s", Trial::longest)
                                             : client.failure();
  }
  return trial;
}

}  // namespace aspen::links
