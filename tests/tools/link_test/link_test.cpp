#include <gmock/gmock.h>

#include "aspen/authoring/error.h"
#include "codec/container/section_store.h"
#include "stream/udp/packer.h"
#include "tests/animation/kit/streams.h"
#include "tests/formats/scratch_folder.h"
#include "tests/stream/udp/made_scene.h"
#include "tools/link_test/simulation.h"
#include "tools/link_test/study_report.h"
#include "tools/link_test/trace.h"

namespace aspen::links {
namespace {

using namespace datagram;
using testing::HasSubstr;

/// A plant that moves for 30 s, in the default order.
const std::shared_ptr<const Avenue>& long_clip() {
  static const std::shared_ptr<const Avenue> scene = std::make_shared<Avenue>(plant_sample(40, 900).bytes, 1);
  return scene;
}

Bytes bytes_of(const Asset& member) { return {member.file().begin(), member.file().end()}; }

double mean_rate(const Avenue& scene) {
  return 8 * scene.file().file().size() / duration(*scene.whole().header());
}

/// The data in each datagram that the server sends.
void watch_data(Simulation& simulation, const std::function<void(const Data&)>& see) {
  simulation.on_sent = [see](const Channel::Packet& packet) {
    EXPECT_LE(packet.bytes.size(), 1200);
    const Datagram datagram = parse(packet.bytes).value();
    if (const auto* data = std::get_if<Data>(&datagram.message)) see(*data);
  };
}

TEST(Channel, TakesTheTimeThatRateAndDelayGiveAndDropsWhatItsQueueCannotHold) {
  Channel channel({.trace = steady({8000, 0.2}).trace, .queue = 5}, 1);
  for (int i = 0; i < 9; ++i) channel.send(0, {{}, Bytes(1000 - header_bytes)});
  for (int i = 1; i <= 5; ++i) {
    EXPECT_NEAR(channel.arrival_time(), i + 0.1, 1e-6);
    channel.receive(i + 0.2);
  }
  EXPECT_EQ(channel.arrival_time(), never);
}

TEST(Channel, LosesReordersAndDuplicatesAsOftenAsAsked) {
  static constexpr std::uint16_t count = 30'000;
  const auto arrivals = [](const Link& link) {
    Channel channel(link, 1);
    for (std::uint16_t i = 0; i < count; ++i) channel.send(i * 1e-4, {{.port = i}});
    std::vector<int> numbers;
    while (const auto packet = channel.receive(100)) numbers.push_back(packet->client.port);
    return numbers;
  };
  const auto steps = [](const std::vector<int>& numbers, auto is_counted) {
    double found = 0;
    for (std::size_t i = 1; i < numbers.size(); ++i) found += is_counted(numbers[i] - numbers[i - 1]) ? 1 : 0;
    return found;
  };
  const std::vector<int> bursty = arrivals({steady({1e9, 0.1, 0.2}).trace, 0.01, 4});
  EXPECT_NEAR(bursty.size(), 0.8 * count, 0.02 * count);
  EXPECT_NEAR((count - bursty.size()) / steps(bursty, [](int step) { return step > 1; }), 4, 0.3);
  EXPECT_TRUE(std::ranges::is_sorted(bursty));
  const Trace wide = steady({1e9}).trace;
  EXPECT_NEAR(steps(arrivals({.trace = wide, .reordering = 0.05}), [](int step) { return step < 0; }),
              0.05 * count, 0.005 * count);
  EXPECT_NEAR(arrivals({.trace = wide, .duplication = 0.1}).size(), 1.1 * count, 0.01 * count);
}

Trace trace_in(const std::string& text) {
  ScratchFolder folder;
  TextFile file(folder.write("trace.csv", text));
  Notes notes;
  return read_trace(file, {1, 0.2, 0}, notes);
}

TEST(Trace, RowsSetTheLinkFromTheirTimeOnAndAnOutageHoldsDatagramsBack) {
  Channel channel({trace_in("seconds,kbit/s,rtt\n100, 8, 20\n100.5, 0, 20  # a tunnel\n103, 16, 20\n")}, 1);
  channel.send(0, {{}, Bytes(1000 - header_bytes)});
  EXPECT_NEAR(channel.arrival_time(), 3 + 0.25 + 0.01, 1e-6);
  const Trace::Interval named =
      trace_in("A drive\nplace,Mbit/s,time (ms)\ntown,1,0\nhill,2,500\n").intervals.at(1);
  EXPECT_EQ(std::pair(named.start, named.conditions.rate), std::pair(0.5, 2e6));
  EXPECT_EQ(trace_in("0;1,5;50;12,5\n").intervals[0].conditions.loss, 0.125);
}

TEST(Trace, MahimahisLinesEachPass1500BytesAndRepeat) {
  Channel channel({trace_in("10\n10\n40\n")}, 1);
  channel.send(0.08, {{}, Bytes(4500 - header_bytes)});
  EXPECT_NEAR(channel.arrival_time(), 0.12 + 0.1, 1e-6);
}

TEST(Trace, ABadRowIsNamedByItsLine) {
  for (const char* text : {"0,5\n1,x\n", "0,5\n1,-5\n", "2,5\n1,5\n", "0,5\n1,5,5\n", "0,5,5,5\n1,5,5,101\n"})
    EXPECT_THAT([&] { trace_in(text); }, testing::ThrowsMessage<Error>(HasSubstr("line 2"))) << text;
  EXPECT_THROW(trace_in("0\n"), Error);
}

TEST(Greedy, ThePenaltyIsTheDelayThatRandomLossesGive) {
  const Network network{0.3, 0.25, 0.04};
  std::mt19937 random(1);
  std::geometric_distribution<int> losses(1 - network.loss);
  for (const Exposure exposure : {Exposure{0, false}, {3, false}, {0, true}, {2, true}}) {
    constexpr int rounds = 100'000;
    double sum = 0;
    for (int round = 0; round < rounds; ++round) {
      double needs = 0;
      for (unsigned i = 0; i < exposure.datagrams; ++i)
        needs = std::max(needs, losses(random) * network.round_trip);
      const double current = losses(random) * network.round_trip;
      if (exposure.shares_datagram) needs = std::max(needs, current);
      const double next =
          network.interval + (exposure.shares_datagram ? losses(random) * network.round_trip : current);
      sum += std::max(needs, next) - std::max(needs, current);
    }
    EXPECT_NEAR(expected_delay(exposure, network), sum / rounds, 0.03 * sum / rounds);
  }
}

TEST(Greedy, PutsAChunkBesideWhatItNeedsWhereFifoTakesAMoreImportantOne) {
  const Bytes payload(500);
  const SectionId parent{SectionKind{30}, 1};
  Bytes file = plain_file(1, 100, 1);
  append_chunk({parent, 0, true, 100, {}, 0, payload}, file);
  append_chunk({{SectionKind{30}, 2}, 0, true, 99, {}, 0, payload}, file);
  append_chunk({{SectionKind{30}, 3}, 0, true, 98, {parent}, 0, payload}, file);
  const auto packed = [&](Scheduler scheduler, double loss) {
    Packer packer(std::make_shared<MadeScene>(file), scheduler);
    packer.look_from({});
    return packer.pack(1, {0.3, loss, 0.02}).back().number;
  };
  EXPECT_EQ(packed(Scheduler::fifo, 0.15), 2);
  EXPECT_EQ(packed(Scheduler::greedy, 0), 2);
  EXPECT_EQ(packed(Scheduler::greedy, 0.15), 3);
}

TEST(Packer, FifoSendsTheOpeningAsItIsThenByImportanceAndTheIndexLast) {
  Bytes file;
  std::uint32_t count = 0;
  for (const int importance : {255, 20, 10, 0, 50, 90, 70})
    append_chunk({{importance == 0 ? SectionKind::index : SectionKind{30}, count++},
                  0,
                  true,
                  static_cast<std::uint8_t>(importance)},
                 file);
  Packer packer(std::make_shared<MadeScene>(file), Scheduler::fifo);
  packer.look_from({});
  std::vector<std::uint32_t> order;
  for (const Parcel& parcel : packer.pack(1, {})) order.push_back(parcel.number);
  EXPECT_THAT(order, testing::ElementsAre(0, 1, 2, 5, 6, 4, 3));
}

TEST(Packer, ResendsWhatWasLostBeforeAnythingNew) {
  Packer packer(std::make_shared<MadeScene>(plain_file(9)), Scheduler::greedy);
  packer.look_from({});
  for (std::uint32_t datagram = 1; datagram <= 3; ++datagram) packer.pack(datagram, {0.1, 0, 0.01});
  packer.learn({{{0, 0}}, {{0, 1}}});
  EXPECT_EQ(packer.pack(4, {0.1, 0, 0.01}).at(0).number, 1);
  EXPECT_EQ(packer.pack(5, {0.1, 0, 0.01}).at(0).number, 3);
}

TEST(Session, OverAnyLinkEachChunkIsHandedOverOnceAndNoneIsSentBeforeWhatItNeeds) {
  const Bytes file = bytes_of(long_clip()->file());
  for (std::uint32_t seed = 0; seed < 24; ++seed) {
    const Link link{steady({2e5 * (1 + seed), 0.02 * (seed % 5), 0.1 * (seed % 4)}).trace, 0.01,
                    1.0 + seed % 2, 0.2, 0.1};
    Simulation simulation(std::make_shared<MadeScene>(file, 2), {static_cast<Scheduler>(seed % 3)}, link,
                          seed);
    std::array<SectionStore, 2> sent;
    watch_data(simulation, [&](const Data& data) {
      for (const Parcel& parcel : data.parcels) {
        const Chunk chunk = parse_chunk(parcel.bytes).chunk;
        for (const SectionId need : chunk.dependencies) EXPECT_NE(sent[parcel.member].whole(need), nullptr);
        EXPECT_GE(sent[parcel.member].prefix(chunk.section).parts, chunk.part);
        sent[parcel.member].add(chunk);
      }
    });
    Collection got;
    Receiver& client = simulation.add_client(got.handler());
    if (seed >= 6) client.set_playhead({1.3 * seed, seed % 2 == 0});
    while (!client.is_caught_up() && client.failure().empty()) simulation.run_until(simulation.now() + 1);
    ASSERT_EQ(client.failure(), "") << seed;
    EXPECT_TRUE(got.file(0) == file && got.file(1) == file) << seed;
    EXPECT_EQ(got.order.size(), 2 * chunks_of(file).size()) << seed;
  }
}

TEST(Session, AClientThatHasEverythingStaysConnected) {
  Simulation simulation(std::make_shared<MadeScene>(plain_file(3)), {}, steady({1e6, 0.1, 0.1}), 1);
  const Receiver& client = simulation.add_client([](const Parcel&) {});
  simulation.run_until(100);
  EXPECT_TRUE(client.is_caught_up());
  EXPECT_EQ(client.failure(), "");
}

TEST(Session, AClientWhoseServerFallsSilentSaysSoAndWhatItHasPlays) {
  const double rate = 4 * mean_rate(*long_clip());
  Simulation simulation(long_clip(), {}, {{{{0, {rate}}, {3, {rate, 0.1, 1}}}}}, 1);
  Decoder decoder;
  const Receiver& client =
      simulation.add_client([&](const Parcel& parcel) { EXPECT_TRUE(decoder.feed(parcel.bytes)); });
  simulation.run_until(15);
  EXPECT_EQ(client.failure(), "the server has been silent for 10 s");
  EXPECT_FALSE(decoder.progress().complete);
  const Recording frames = frames_of(decoder);
  EXPECT_GT(largest_distance(frames.frame(0), frames.frame(20)), 0.01);
}

TEST(Scene, AssetsFollowTheViewpointAndAreOpenedOnlyWhenWanted) {
  const Bytes file = plain_file(10);
  const auto scene = std::make_shared<MadeScene>(file, 100, [](const std::optional<Viewpoint>& view) {
    const auto nearest = static_cast<std::uint32_t>(view.value().eye.x);
    return std::vector<Interest>{{nearest + 1, 1, 3000}, {nearest, 8}, {nearest + 2, 0}};
  });
  Simulation simulation(scene, {}, steady({1e6}), 1);
  Collection got;
  Receiver& client = simulation.add_client(got.handler());
  client.set_viewpoint({{50}});
  simulation.run_until(2);
  ASSERT_EQ(got.order.size(), 10 + 3);
  EXPECT_EQ(got.order[9].first, 50);
  EXPECT_TRUE(client.is_caught_up());

  client.set_viewpoint({{51}});
  EXPECT_FALSE(client.is_caught_up());
  simulation.run_until(4);
  EXPECT_TRUE(client.is_caught_up());
  EXPECT_TRUE(got.file(51) == file);
  EXPECT_EQ(got.order.size(), 10 + 10 + 3);
  EXPECT_THAT(scene->openings, testing::ElementsAre(std::pair(50, 1), std::pair(51, 1), std::pair(52, 1)));

  scene->missing = 70;
  client.set_viewpoint({{70}});
  simulation.run_until(6);
  EXPECT_THAT(client.failure(), HasSubstr("a part of the scene is missing"));
}

TEST(Scene, AnAssetThatIsDroppedAtAnyMomentComesAgainWhole) {
  const Bytes file = plain_file(12);
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    Simulation simulation(std::make_shared<MadeScene>(file, 3), {},
                          {steady({1e6, 0.1, 0.2}).trace, 0, 1, 0.3, 0.2}, seed);
    Collection got;
    Receiver& client = simulation.add_client(got.handler());
    for (std::uint32_t drop = 1; drop <= 5; ++drop) {
      simulation.run_until(0.03 * seed * drop);
      got.assets.erase(drop % 2);
      client.drop(drop % 2);
    }
    while (!client.is_caught_up() && client.failure().empty()) simulation.run_until(simulation.now() + 0.01);
    for (const std::uint32_t member : {0, 1, 2}) ASSERT_TRUE(got.file(member) == file) << seed;
  }
}

TEST(Scene, MoreAssetsThanAClientsMemoryHoldsAllArrive) {
  Simulation simulation(std::make_shared<MadeScene>(plain_file(2, 100, 40), 6000), {},
                        steady({1e7, 0.02, 0.02}), 1);
  Collection got;
  const Receiver& client = simulation.add_client(got.handler());
  while (!client.is_caught_up() && client.failure().empty()) simulation.run_until(simulation.now() + 1);
  EXPECT_EQ(got.order.size(), 2 * 6000);
}

TEST(Congestion, TwoStreamsShareABottleneck) {
  for (const double rate : {256e3, 2e6}) {
    Simulation simulation(std::make_shared<MadeScene>(plain_file(100), 200), {},
                          {steady({rate}).trace, 0.005}, 1);
    std::array<double, 2> bits{};
    for (double& own : bits) {
      simulation.add_client(
          [&](const Parcel& parcel) { own += simulation.now() > 10 ? 8 * parcel.bytes.size() : 0; });
      simulation.run_until(simulation.now() + 2);
    }
    simulation.run_until(60);
    EXPECT_LT(std::max(bits[0], bits[1]), 1.5 * std::min(bits[0], bits[1]));
    EXPECT_GT(bits[0] + bits[1], 0.85 * 50 * rate);
  }
}

TEST(Congestion, TheSenderBacksOffWhenTheLinkNarrowsAndRecovers) {
  Simulation simulation(std::make_shared<MadeScene>(plain_file(100), 200), {},
                        {{{{0, {2e6}}, {10, {2e5}}, {20, {2e6}}}}}, 1);
  double bits = 0;
  simulation.on_sent = [&](const Channel::Packet& packet) { bits += 8.0 * packet.bytes.size(); };
  simulation.add_client([](const Parcel&) {});
  const auto rate_between = [&](double from, double to) {
    simulation.run_until(from);
    bits = 0;
    simulation.run_until(to);
    return bits / (to - from);
  };
  EXPECT_NEAR(rate_between(5, 10), 2e6, 3e5);
  EXPECT_NEAR(rate_between(12, 20), 2e5, 3e4);
  EXPECT_NEAR(rate_between(25, 30), 2e6, 3e5);
}

TEST(Playback, APlantSwaysWithinASecondOnAPoorLinkAndNeverStops) {
  for (std::uint32_t seed = 1; seed <= 20; ++seed) {
    const Viewing viewing =
        run_trial(long_clip(), Scheme::greedy, Policy::play_on, steady({256e3, 0.1, 0.1}), seed).viewing;
    EXPECT_THAT(viewing.start.value(), testing::AllOf(testing::Gt(0.2), testing::Lt(1))) << seed;
    EXPECT_EQ(viewing.stalls, 0) << seed;
  }
}

TEST(Playback, WithDeadlinesWaitingStartsEarlyAndDoesNotStallAtOneAndAHalfTimesTheRate) {
  const Link link = steady({1.5 * mean_rate(*long_clip())});
  const Viewing greedy = run_trial(long_clip(), Scheme::greedy, Policy::wait, link, 1).viewing;
  EXPECT_EQ(greedy.stalls, 0);
  EXPECT_LT(greedy.start.value(),
            run_trial(long_clip(), Scheme::fifo, Policy::wait, link, 1).viewing.start.value() / 2);
}

TEST(Playback, StallsAreThoseOfTheRealPlayer) {
  const Trial trial =
      run_trial(long_clip(), Scheme::greedy, Policy::wait, steady({0.6 * mean_rate(*long_clip())}), 1);
  Decoder decoder;
  Player player(decoder);
  player.set_policy(Policy::wait);
  double stalled = 0;
  for (std::size_t frame = 0; frame < trial.playheads.size(); ++frame) {
    for (std::uint32_t number = 0; number < trial.arrivals[0].size(); ++number) {
      if (std::ceil(trial.arrivals[0][number] / Trial::frame_time) != frame + 1) continue;
      ASSERT_TRUE(decoder.feed(long_clip()->file().chunk(number)));
    }
    player.advance(Trial::frame_time);
    ASSERT_NEAR(player.time(), trial.playheads[frame], 1e-6);
    if (player.stalled() && player.time() > 0) stalled += Trial::frame_time;
  }
  EXPECT_GT(trial.viewing.stalls, 0);
  EXPECT_NEAR(trial.viewing.stalled_seconds, stalled, trial.viewing.stalls * Trial::frame_time + 1e-6);
}

TEST(Playback, ASeekBringsItsSegmentForward) {
  const std::uint32_t last = segment_count(*long_clip()->whole().header()) - 1;
  const auto bytes_until_last_segment = [&](Playhead seek) {
    Simulation simulation(long_clip(), {}, steady({2 * mean_rate(*long_clip())}), 1);
    Decoder decoder;
    Receiver& client =
        simulation.add_client([&](const Parcel& parcel) { EXPECT_TRUE(decoder.feed(parcel.bytes)); });
    client.set_playhead({0, seek.waits});
    while (decoder.header() == nullptr || decoder.segment_progress(last).arrived < 0.9) {
      simulation.run_until(simulation.now() + 0.05);
      if (client.is_open()) client.set_playhead(seek);
    }
    return 1.0 * decoder.progress().bytes;
  };
  for (const bool waits : {false, true})
    EXPECT_LT(bytes_until_last_segment({27, waits}), 0.7 * bytes_until_last_segment({0, waits}));
}

TEST(Study, OrderedDeliveryIsNeverAheadOfFifoAndEveryErrorEndsAtZero) {
  const auto scene = std::make_shared<Avenue>(mesh_sample(150, 60).bytes, 4);
  const Study study = run_study(scene, {steady({256e3, 0.1, 0.15}), 1, 5});
  for (std::size_t run = 0; run < 5; ++run) {
    EXPECT_GT(study.of(Scheme::ordered).outcomes[run].blocked_time,
              study.of(Scheme::fifo).outcomes[run].blocked_time);
    EXPECT_EQ(study.of(Scheme::ordered).outcomes[run].end, study.of(Scheme::fifo).outcomes[run].end);
  }
  for (const Findings& findings : study.findings) {
    EXPECT_TRUE(std::ranges::is_sorted(findings.importance));
    EXPECT_GT(findings.shape_error.front(), 0.1);
    EXPECT_EQ(findings.shape_error.back(), 0);
    EXPECT_EQ(findings.motion_error.back(), 0);
  }
  EXPECT_THAT(to_html(study, "<b>.aspen"),
              testing::AllOf(HasSubstr("&#60;b&#62;.aspen"), Not(HasSubstr("nan"))));
  EXPECT_THAT(to_text(run_study(scene, {steady({256e3, 0.1, 1}), 1, 2})), HasSubstr("no server answered"));
}

TEST(Study, ALeadHasStudentsInterval) {
  Study study{{.seeds = 5}};
  for (const double gap : {1, 2, 3, 4, -5}) {
    study.findings[2].outcomes.push_back({10});
    study.findings[3].outcomes.push_back({10 - gap});
  }
  const Lead lead = lead_over(study, Scheme::fifo, &Outcome::mean_time);
  EXPECT_DOUBLE_EQ(lead.share, 0.1);
  EXPECT_NEAR(lead.margin, 2.776 * std::sqrt(12.5 / 5), 0.05);
  EXPECT_EQ(std::pair(lead.wins, lead.losses), std::pair(4U, 1U));
}

}  // namespace
}  // namespace aspen::links
