#include <gmock/gmock.h>

#include <random>

#include "aspen/authoring/clients.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/scene.h"
#include "formats/aspen_file.h"
#include "stream/udp/udp_download.h"
#include "tests/animation/kit/streams.h"
#include "tests/formats/scratch_folder.h"
#include "tests/stream/udp/made_scene.h"
#include "tools/link_test/relay.h"

namespace aspen::datagram {
namespace {

using testing::HasSubstr;

Bytes bytes_of(std::initializer_list<int> values) {
  Bytes bytes;
  for (const int value : values) bytes.push_back(static_cast<std::byte>(value));
  return bytes;
}

template <typename Message>
Message message_in(const Bytes& bytes) {
  return std::get<Message>(parse(bytes).value().message);
}

TEST(Wire, AReportIsLaidOutAsDocumented) {
  const Report report{2, {3, 0b101, 0.001}, {Playhead{1.5, true}}, 4, {5, 300}};
  EXPECT_EQ(write(0x0807060504030201, report),
            bytes_of({0xA5, 1, 1, 1,    2, 3, 4, 5, 6, 7, 8, 2, 0, 0, 0,    3,    0, 0, 0, 5, 0, 0,    0, 0,
                      0,    0, 0, 0xE8, 3, 0, 0, 3, 0, 0, 0, 0, 0, 0, 0xF8, 0x3F, 4, 0, 0, 0, 5, 0xAC, 2}));
}

TEST(Wire, AViewpointFarFromTheOriginArrivesAsItLeft) {
  const Viewpoint view{{512345.678, 4321987.654, 30}, {1, 0, 0}, {0, 0, 1}, 0.5, 2, 720};
  EXPECT_EQ(message_in<Request>(write(1, Request{.wish = {.viewpoint = view}})).wish.viewpoint, view);
}

TEST(UdpUrl, NamesHostPortAndFile) {
  const UdpUrl url = parse_udp_url("udp://[::1]:90/old%20oaks/100%.aspen");
  EXPECT_EQ(std::tuple(url.host, url.port, url.name), std::tuple("::1", 90, "old oaks/100%.aspen"));
  EXPECT_EQ(parse_udp_url("udp://localhost/a").port, 8080);
  for (const char* bad :
       {"udp://localhost", "udp://localhost/", "udp:///a", "udp://localhost:65536/a", "udp://localhost:x/a"})
    EXPECT_THROW(parse_udp_url(bad), Error) << bad;
}

/// A server without sockets, and clients that are played by hand.
class HubTest : public testing::Test {
 protected:
  Cookie cookie(const Address& from, std::uint64_t session) {
    return message_in<Challenge>(hub.receive(now, from, write(session, Request{})).value()).cookie;
  }
  std::optional<Bytes> join(const Address& from, std::uint64_t session = 1) {
    return hub.receive(now, from, write(session, Request{cookie(from, session)}));
  }
  /// Calls `each` ten times a second until the server closes a session, and gives the reason.
  Reason run_until_closed(const std::function<void()>& each) {
    for (; now < 100; now += 0.1) {
      each();
      while (const auto sent = hub.send(now)) {
        const Datagram datagram = parse(sent->bytes).value();
        if (const auto* close = std::get_if<Close>(&datagram.message)) return close->reason;
      }
    }
    throw Error("no session was closed");
  }

  std::shared_ptr<MadeScene> scene = std::make_shared<MadeScene>(plain_file(50));
  Hub hub{[this](const std::string&) { return scene; }, {.most_clients = 3, .most_clients_of_host = 2}};
  const Address one{{1}, 0, 5}, other{{2}, 0, 5};
  double now = 0;
};

TEST_F(HubTest, ACookieServesOnlyItsOwnAddressAndSessionAndNotForLong) {
  const Request request{cookie(one, 1)};
  const auto is_challenged = [&](double time, const Address& from, std::uint64_t session) {
    const std::optional<Bytes> answer = hub.receive(time, from, write(session, request));
    return answer && std::holds_alternative<Challenge>(parse(*answer)->message);
  };
  EXPECT_TRUE(is_challenged(1, other, 1));
  EXPECT_TRUE(is_challenged(1, {one.host, 0, 6}, 1));
  EXPECT_TRUE(is_challenged(1, one, 2));
  EXPECT_TRUE(is_challenged(10.1, one, 1));
  EXPECT_EQ(hub.client_count(), 0);
  EXPECT_FALSE(hub.send(1));
  EXPECT_FALSE(is_challenged(9.9, one, 1));
  EXPECT_EQ(message_in<Data>(hub.send(9.9).value().bytes).number, 1);
}

TEST_F(HubTest, AnUnprovenAddressNeverGetsMoreThanItSentAndCostsNoMemory) {
  const std::vector<Bytes> sound{write(1, Request{.wish = {Playhead{}, Viewpoint{}}, .name = "a"}),
                                 write(1, Request{}),
                                 write(1, Report{.drops = {1, 2}}),
                                 write(1, Goodbye{}),
                                 write(1, Data{1, 0, {{0, 0, scene->file->chunk(0)}}}),
                                 write(1, Close{})};
  std::mt19937 random(1);
  unsigned answers = 0;
  for (int round = 0; round < 20'000; ++round) {
    Bytes bytes = sound[random() % sound.size()];
    for (unsigned flips = random() % 3; flips > 0; --flips)
      bytes[random() % bytes.size()] = static_cast<std::byte>(random());
    if (random() % 3 == 0) bytes.resize(random() % (bytes.size() + 8));
    const std::optional<Bytes> answer = hub.receive(now, one, bytes);
    if (!answer) continue;
    ++answers;
    ASSERT_LE(answer->size(), bytes.size());
    ASSERT_FALSE(hub.receive(now, other, *answer)) << "two servers would talk for ever";
  }
  EXPECT_GT(answers, 1000);
  EXPECT_EQ(hub.client_count(), 0);
  EXPECT_TRUE(scene->openings.empty());
}

TEST_F(HubTest, ANewerVersionIsRefusedByNumberOnBothSides) {
  Bytes request = write(9, Request{});
  request[1] = std::byte{2};
  Bytes refusal = hub.receive(now, one, request).value();
  EXPECT_EQ(refusal, bytes_of({0xA5, 1, 255, 9, 0, 0, 0, 0, 0, 0, 0, 0}));

  Receiver receiver("a", 9);
  refusal[1] = std::byte{2};
  receiver.receive(now, refusal, {});
  EXPECT_THAT(receiver.failure(), HasSubstr("speaks version 2"));
}

TEST_F(HubTest, OneHostCannotTakeEveryPlace) {
  EXPECT_FALSE(join(one, 1));
  EXPECT_FALSE(join(one, 2));
  EXPECT_EQ(message_in<Close>(join({one.host, 0, 6}, 3).value()).reason, Reason::full);
  EXPECT_FALSE(join(other, 1));
  EXPECT_EQ(message_in<Close>(join(other, 2).value()).reason, Reason::full);
  hub.receive(now, one, write(1, Goodbye{}));
  EXPECT_FALSE(join(other, 2));
}

TEST_F(HubTest, ASilentClientIsDroppedAfterTenSeconds) {
  join(one);
  EXPECT_EQ(run_until_closed([] {}), Reason::silent);
  EXPECT_NEAR(now, 10, 0.2);
  EXPECT_EQ(hub.client_count(), 0);
  EXPECT_EQ(message_in<Close>(hub.receive(now, one, write(1, Report{1})).value()).reason, Reason::no_session);
}

TEST_F(HubTest, AClientThatTalksButTakesNothingIsDroppedAfterThirtySeconds) {
  join(one);
  std::uint32_t reports = 0;
  EXPECT_EQ(run_until_closed([&] { hub.receive(now, one, write(1, Report{++reports})); }), Reason::slow);
  EXPECT_NEAR(now, 30, 0.2);
}

TEST_F(HubTest, NonsenseEndsItsOwnSessionAndNoOther) {
  join(one);
  join(other);
  Bytes cut_off = write(1, Report{1});
  cut_off.pop_back();
  const std::vector<Bytes> nonsense{cut_off, write(1, Report{1, {1000}}),
                                    write(1, Report{.earlier_drops = 3}),
                                    write(1, Report{.wish = {Playhead{never}}})};
  unsigned count = 0;
  EXPECT_EQ(run_until_closed([&] { hub.receive(now, one, nonsense[count++ % 4]); }), Reason::nonsense);
  EXPECT_EQ(count, 16);
  const std::vector<Hub::Outgoing> left = hub.close_all();
  ASSERT_EQ(left.size(), 1);
  EXPECT_EQ(left[0].to, other);
}

TEST(Receiver, IgnoresOtherSessionsAndKeepsAServersWordsPrintable) {
  Receiver receiver("a", 1);
  receiver.receive(0, write(2, Close{Reason::stopping}), {});
  EXPECT_EQ(receiver.failure(), "");
  receiver.receive(0, write(1, Close{Reason::failed, "é\x1b[2J\xC2\x9B"}), {});
  EXPECT_EQ(receiver.failure(), "the server says: é?[2J??");
}

/// A real server on loopback.
class UdpTest : public testing::Test {
 protected:
  UdpTest() {
    create_directory(folder / "public");
    write_aspen(folder / "public/tree.aspen", file);
    server.emplace(folder / "public", UdpServerOptions{.port = 0});
    port = server->port();
  }

  [[nodiscard]] UdpUrl url(const std::string& name = "tree.aspen") const { return {"127.0.0.1", port, name}; }
  static void finish(UdpClient& client, Collection& got) {
    while (!client.is_caught_up() && client.poll(1, got.handler())) {
    }
  }
  std::string failure_for(const std::string& name) {
    UdpClient client(url(name));
    Collection got;
    finish(client, got);
    EXPECT_TRUE(got.order.empty());
    return client.failure();
  }

  Bytes file = plain_file(40);
  ScratchFolder folder;
  std::optional<UdpServer> server;
  std::uint16_t port = 0;
};

TEST_F(UdpTest, ThroughARelayThatDropsReordersAndDuplicatesTheResultIsTheFiles) {
  const Sample sample = plant_sample(60, 200);
  write_aspen(folder / "public/tree.aspen", sample.bytes);
  const links::Relay relay(port, {links::steady({1e8, 0.002, 0.3}).trace, 0.001, 1, 0.2, 0.1}, 1);
  UdpClient client({"127.0.0.1", relay.port(), "tree.aspen"}, 60);
  Decoder decoder, whole;
  while (!decoder.progress().complete) ASSERT_TRUE(client.poll(1, decoder)) << client.failure();
  feed_whole(sample.bytes, whole);
  EXPECT_EQ(decoder.progress().bytes, sample.bytes.size());
  EXPECT_TRUE(frames_of(decoder).points == frames_of(whole).points);
  EXPECT_LT(relay.passed_count(), relay.taken_count());
}

TEST_F(UdpTest, ADownloadIsTheFileOrWhatALimitOrADyingServerLeavesOfIt) {
  const Sample sample = plant_sample(60, 200);
  write_aspen(folder / "public/tree.aspen", sample.bytes);
  const auto address = [](std::uint16_t at) {
    return "udp://127.0.0.1:" + std::to_string(at) + "/tree.aspen";
  };
  Notes notes;
  Bytes copy;
  EXPECT_TRUE(download_datagrams(address(port), {}, notes, &copy)->progress().complete);
  EXPECT_TRUE(copy == sample.bytes);
  EXPECT_TRUE(notes.empty());

  EXPECT_FALSE(download_datagrams(address(port), {3000}, notes, &copy)->plant().branches.empty());
  EXPECT_LE(copy.size(), 3000);

  // Once the relay has gone the port is closed, as when a server is killed.
  std::optional<links::Relay> relay(std::in_place, port, links::steady({64e3, 0.01}), 1);
  const DownloadOptions dying{.on_progress = [&](double /*share*/) { relay.reset(); }};
  notes.clear();
  EXPECT_FALSE(download_datagrams(address(relay->port()), dying, notes)->plant().branches.empty());
  EXPECT_THAT(notes, testing::ElementsAre(HasSubstr("the server has gone"), HasSubstr("partial")));
}

TEST_F(UdpTest, TwoHundredClientsAreServedAtOnce) {
  std::deque<UdpClient> clients;
  std::vector<Collection> got(200);
  while (clients.size() < got.size()) clients.emplace_back(url(), 60);
  while (!std::ranges::all_of(clients, &UdpClient::is_caught_up)) {
    for (std::size_t i = 0; i < got.size(); ++i)
      ASSERT_TRUE(clients[i].poll(0, got[i].handler())) << clients[i].failure();
  }
  for (Collection& each : got) ASSERT_TRUE(each.file() == file);
}

TEST_F(UdpTest, NothingHiddenOrOutsideOrOfAnotherKindIsGivenOut) {
  write_aspen(folder / "private.aspen", file);
  write_aspen(folder / "public/.hidden.aspen", file);
  create_symlink(folder / "private.aspen", folder / "public/link.aspen");
  for (const std::string& name : std::vector<std::string>{"../private.aspen", ".hidden.aspen", "link.aspen",
                                                          "none", folder / "private.aspen"})
    EXPECT_EQ(failure_for(name), "the server has no such file") << name;
  folder.write("public/notes.txt", "These are not chunks.");
  EXPECT_THAT(failure_for("notes.txt"), HasSubstr("notes.txt: this is not an Aspen stream"));
  file[5000] ^= std::byte{1};
  write_aspen(folder / "public/bad.aspen", file);
  EXPECT_THAT(failure_for("bad.aspen"), HasSubstr("is corrupt"));
}

TEST_F(UdpTest, AFileThatIsOverwrittenMeanwhileIsNeverMixed) {
  UdpClient early(url());
  Collection old_one, new_one;
  while (old_one.order.empty()) ASSERT_TRUE(early.poll(1, old_one.handler()));
  const Bytes replacement = plain_file(45, 90);
  folder.write("public/tree.aspen", {reinterpret_cast<const char*>(replacement.data()), replacement.size()});
  UdpClient late(url());
  finish(late, new_one);
  finish(early, old_one);
  EXPECT_TRUE(old_one.file() == file);
  EXPECT_TRUE(new_one.file() == replacement);
}

TEST_F(UdpTest, ClientsShareOneCopyWithinTheCachesCapacity) {
  write_aspen(folder / "public/second.aspen", file);
  FileCache cache(folder / "public", file.size() + 1);
  std::shared_ptr<const Asset> first = cache.open("tree.aspen");
  EXPECT_EQ(cache.open("tree.aspen"), first);
  EXPECT_THROW(cache.open("second.aspen"), Error);
  first.reset();
  EXPECT_NE(cache.open("second.aspen"), nullptr);
}

TEST_F(UdpTest, AServerThatStopsSaysSoAndItsPortIsThenFree) {
  EXPECT_THROW(UdpServer(folder.path(), {.port = port}), Error);
  UdpClient client(url());
  Collection got;
  finish(client, got);
  server.reset();
  while (client.poll(1, got.handler())) {
  }
  EXPECT_EQ(client.failure(), "the server was stopped");
  EXPECT_THAT(failure_for("tree.aspen"), HasSubstr("nothing listens"));
}

}  // namespace
}  // namespace aspen::datagram
