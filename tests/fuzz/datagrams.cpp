// A server and a client talk, with no sockets, while the input's datagrams reach both as if from the other.

#include "aspen/authoring/clients.h"
#include "aspen/authoring/scene.h"
#include "codec/container/chunk.h"
#include "stream/udp/asset.h"
#include "stream/udp/wire.h"
#include "tests/fuzz/targets.h"

namespace aspen::fuzz {
namespace {

/// Three copies of a file of forty chunks.
class SmallScene : public Scene {
 public:
  [[nodiscard]] std::uint32_t member_count() const override { return 3; }
  [[nodiscard]] std::vector<Interest> weigh(const std::optional<Viewpoint>& viewpoint) const override {
    require(!viewpoint || (is_finite(viewpoint->eye) && is_finite(viewpoint->direction)),
            "a viewpoint is finite");
    return {{0, 1}, {1, viewpoint && viewpoint->eye.x > 0 ? 2.0 : 0.0}, {2, 0.5, 2000}};
  }
  [[nodiscard]] std::shared_ptr<const Asset> open(std::uint32_t member) const override {
    require(member < member_count(), "only the scene's assets are opened");
    return file_;
  }

 private:
  static Bytes chunks() {
    const Bytes payload(300);
    Bytes file;
    // The header gives the server a clip in which to place a playhead.
    const Header header{.subject = Subject::mesh,
                        .high = {1, 1, 1},
                        .track_count = 1,
                        .tier_count = 1,
                        .shape_tolerance = 1,
                        .frame_count = 40 * 8,
                        .segment_frames = 8,
                        .reel_segments = 4,
                        .fps = 30,
                        .motion_tolerance = 1,
                        .loop = true,
                        .chunk_count = 41,
                        .byte_count = 1 << 14};
    append_chunk({.last = true, .payload = write_header(header)}, file);
    for (std::uint8_t i = 0; i < 40; ++i)
      append_chunk(
          {.section = {SectionKind::enhancement_layer, i}, .last = true, .importance = i, .payload = payload},
          file);
    return file;
  }

  std::shared_ptr<const Asset> file_ = std::make_shared<Asset>(chunks());
};

}  // namespace

void datagrams(Input input) {
  using namespace datagram;
  static const auto scene = std::make_shared<SmallScene>();
  Hub hub([](const std::string& name) { return name == "scene" ? scene : nullptr; }, {});
  Receiver client("scene", datagram_session);
  const Address home{.port = 1}, stranger{.port = 2};
  const auto take = [](const Parcel& parcel) { parse_chunk(parcel.bytes); };
  double now = 1;
  const auto talk = [&] {
    if (const auto said = client.send(now)) {
      if (const auto reply = hub.receive(now, home, *said)) client.receive(now, *reply, take);
    }
    for (int sent = 0; const auto outgoing = hub.send(now); ++sent) {
      require(outgoing->bytes.size() <= largest_datagram && outgoing->to == home && sent < 1000,
              "a server sends a few datagrams, that fit, to a proven address");
      // Losses give reports something to speak of.
      if (sent % 3 != 2) client.receive(now, outgoing->bytes, take);
    }
  };

  talk();
  for (int turn = 0; turn < 64 && !input.empty(); ++turn) {
    const std::size_t size = std::min(text_of(input).find(datagram_break), input.size());
    // A copy of its own lets the sanitiser see a read past its end.
    const Bytes bytes(input.data(), input.data() + size);
    input = input.subspan(std::min(size + datagram_break.size(), input.size()));
    now += turn % 8 == 7 ? 0.5 : 0.02;
    talk();
    const auto reply = hub.receive(now, stranger, bytes);
    require(!reply || reply->size() <= size, "an unproven address gets no more than it sent");
    hub.receive(now, home, bytes);
    client.receive(now, bytes, take);
    if (turn == 4) client.drop(0);
  }
  now += 1;
  talk();
}

}  // namespace aspen::fuzz
