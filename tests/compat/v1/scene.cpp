// As docs/datagrams.md has it: a scene of two members, served and fetched. Usage: scene FOLDER NAME

#include "stream/scene.h"

#include <aspen/authoring.h>

#include "check.h"
#include "stream/datagram/udp_server.h"

namespace {

class Pair : public aspen::Scene {
 public:
  explicit Pair(std::shared_ptr<const aspen::Member> file) : file_(std::move(file)) {}

  [[nodiscard]] std::uint32_t member_count() const override { return 2; }
  [[nodiscard]] std::vector<aspen::Interest> weigh(
      const std::optional<aspen::Viewpoint>& viewpoint) const override {
    return {{.member = 0, .weight = 1},
            {.member = 1, .weight = viewpoint && viewpoint->eye.x > 0 ? 2.0 : 0.0}};
  }
  [[nodiscard]] std::shared_ptr<const aspen::Member> open(std::uint32_t member) const override {
    if (member == 0) return file_;
    return std::make_shared<aspen::Member>(aspen::Bytes(file_->file().begin(), file_->file().end()));
  }

 private:
  std::shared_ptr<const aspen::Member> file_;
};

}  // namespace

int main(int /*count*/, char** words) {
  aspen::UdpServerOptions options{.port = 0};
  options.find = [&](const std::string& name, aspen::Shelf& shelf) -> std::shared_ptr<const aspen::Scene> {
    return name == "pair" ? std::make_shared<Pair>(shelf.open(words[2])) : aspen::find_file(name, shelf);
  };
  const aspen::UdpServer server(aspen::Site(words[1], {}), options);
  aspen::UdpClient client("udp://127.0.0.1:" + std::to_string(server.port()) + "/pair");
  client.set_viewpoint({.eye = {1, 0, 0}});
  std::array<aspen::Decoder, 2> decoders;
  const auto take = [&](const aspen::datagram::Parcel& parcel) {
    check(static_cast<bool>(decoders.at(parcel.member).feed(parcel.bytes)), "a chunk is sound");
  };
  while (!client.is_caught_up()) check(client.poll(0.05, take), "the session lasts");
  check(decoders[0].progress().complete && decoders[1].progress().complete, "both members arrive");

  // The same with no socket or clock.
  aspen::Shelf shelf(aspen::Site(words[1], {}));
  aspen::datagram::Hub hub([&](const std::string& name) { return aspen::find_file(name, shelf); }, {});
  aspen::datagram::Receiver receiver(words[2], aspen::datagram::random_session());
  std::uint64_t received = 0;
  const auto count = [&](const aspen::datagram::Parcel& parcel) { received += parcel.bytes.size(); };
  for (int tick = 0; tick < 1000 && !receiver.is_caught_up(); ++tick) {
    const double now = 0.01 * tick;
    if (const auto sent = receiver.send(now)) {
      if (const auto answer = hub.receive(now, {}, *sent)) receiver.receive(now, *answer, count);
    }
    while (const auto outgoing = hub.send(now)) receiver.receive(now, outgoing->bytes, count);
  }
  check(received == decoders[0].progress().bytes, "the file arrives in simulated time");
}
