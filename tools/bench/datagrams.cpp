#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <ctime>

#include "aspen/authoring/clients.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/plants.h"
#include "aspen/authoring/scene.h"
#include "formats/aspen_file.h"
#include "platform/process.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"
#include "tools/link_test/relay.h"
#include "tools/link_test/simulation.h"
#include "tools/link_test/study.h"

namespace aspen::bench {
namespace {

using namespace links;
using datagram::Parcel;

struct Stream {
  std::string name;
  std::shared_ptr<const Avenue> scene;
};

std::string spread_of(const std::vector<double>& times) {
  return fmt::format("{:.2f} s ({:.2f} s)", quantile(times, 0.5), quantile(times, 1));
}

void report_first_motion(const std::vector<Stream>& streams) {
  constexpr std::uint32_t seeds = 200;
  start_table(
      "First motion",
      fmt::format("256 kbit/s, 100 ms round trip and 10% loss each way, playing on, over {} seeds. From the "
                  "first request until a decoded track moves by more than the tolerance.",
                  seeds),
      {"input", "scheme", "median (worst)", "95th percentile", "within 1 s", "seeds with a stall after it"});
  for (const auto& [name, scene] : streams) {
    for (const Scheme scheme : {Scheme::fifo, Scheme::greedy}) {
      std::vector<double> times;
      unsigned stalled = 0;
      for (std::uint32_t seed = 1; seed <= seeds; ++seed) {
        const Trial trial = run_trial(scene, scheme, Policy::play_on, steady({256'000, 0.1, 0.1}), seed);
        times.push_back(trial.viewing.start.value_or(never));
        stalled += trial.viewing.stalls > 0 || !trial.failure.empty() ? 1 : 0;
      }
      print_row(
          {name, std::string(name_of(scheme)), spread_of(times),
           fmt::format("{:.2f} s", quantile(times, 0.95)),
           fmt::format("{:.1f}%",
                       100.0 * std::ranges::count_if(times, [](double time) { return time <= 1; }) / seeds),
           grouped(stalled)});
    }
  }
}

void report_waiting(const std::vector<Stream>& streams) {
  constexpr std::uint32_t seeds = 20;
  start_table(
      "Waiting",
      fmt::format("The waiting policy on files in the default order, but for the last. The link has 1.5 "
                  "times the file's bytes "
                  "over its length, headers counted against it, and a round trip of 100 ms. The last column "
                  "adds 2% loss and 20 ms of jitter, over {} seeds.",
                  seeds),
      {"input", "link", "FIFO: start-up", "stalls", "Greedy: start-up", "stalls",
       "Greedy with loss: seeds that stall"});
  for (const auto& [name, scene] : streams) {
    const double rate = 1.5 * 8 * scene->file().file().size() / duration(*scene->whole().header());
    Row row{name, fmt::format("{:.0f} kbit/s", rate / 1000)};
    for (const Scheme scheme : {Scheme::fifo, Scheme::greedy}) {
      const Viewing viewing = run_trial(scene, scheme, Policy::wait, steady({rate, 0.1}), 1).viewing;
      row.insert(row.end(),
                 {fmt::format("{:.2f} s", viewing.start.value_or(never)), grouped(viewing.stalls)});
    }
    unsigned stalled = 0;
    for (std::uint32_t seed = 1; seed <= seeds; ++seed) {
      const Link lossy{steady({rate, 0.1, 0.02}).trace, 0.02};
      stalled += run_trial(scene, Scheme::greedy, Policy::wait, lossy, seed).viewing.stalls > 0 ? 1 : 0;
    }
    row.push_back(grouped(stalled));
    print_row(row);
  }
}

/// The bits a second that each client gets between two times. One starts at each of `starts`.
std::vector<double> goodputs(const Bytes& file, const Link& link, std::uint64_t seed,
                             const std::vector<double>& starts, double from, double to) {
  Simulation simulation(std::make_shared<Avenue>(file, 4096), {}, link, seed);
  std::vector<double> rates(starts.size());
  for (std::size_t i = 0; i < starts.size(); ++i) {
    simulation.run_until(starts[i]);
    simulation.add_client([&, i](const Parcel& parcel) {
      if (simulation.now() >= from) rates[i] += 8.0 * parcel.bytes.size() / (to - from);
    });
  }
  simulation.run_until(to);
  return rates;
}

void report_sharing(const Bytes& file) {
  constexpr std::uint32_t seeds = 10;
  start_table(
      "Sharing a bottleneck",
      fmt::format(
          "Two endless streams, the second 2 s late, from 10 s to 60 s, with 5 ms of jitter. The worst "
          "of {} seeds. Use is their chunks' share of the link.",
          seeds),
      {"link", "larger share / smaller", "use"});
  for (const Conditions conditions : {Conditions{256e3, 0.1}, {1e6, 0.1}, {1e6, 0.1, 0.02}, {4e6, 0.03}}) {
    double worst = 1, use = 1;
    for (std::uint32_t seed = 1; seed <= seeds; ++seed) {
      const std::vector<double> rates =
          goodputs(file, {steady(conditions).trace, 0.005}, seed, {0, 2}, 10, 60);
      worst = std::max({worst, rates[0] / rates[1], rates[1] / rates[0]});
      use = std::min(use, (rates[0] + rates[1]) / conditions.rate);
    }
    print_row({fmt::format("{:g} kbit/s, {:g} ms, {:g}% loss", conditions.rate / 1000,
                           1000 * conditions.round_trip, 100 * conditions.loss),
               ratio(worst), fmt::format("{:.0f}%", 100 * use)});
  }

  start_table(
      "Against TCP's rate",
      "One stream on a wide link with random loss and 100 ms round trip, over 120 s. TCP's rate is the "
      "square-root law, 1.22 datagrams a round trip over the root of the loss.",
      {"loss", "rate", "rate / TCP's"});
  for (const double loss : {0.01, 0.03, 0.1}) {
    const double rate = goodputs(file, steady({1e8, 0.1, loss}), 1, {0}, 10, 130)[0];
    print_row({fmt::format("{:g}%", 100 * loss), fmt::format("{:.0f} kbit/s", rate / 1000),
               ratio(rate / (1.22 * 8 * datagram::largest_datagram / 0.1 / std::sqrt(loss)))});
  }

  start_table("Backing off",
              "What the server sends, headers included, as a link of 100 ms narrows and widens again.",
              {"seconds", "link", "sent"});
  const Link narrowing{{{{0, {2e6}}, {10, {256e3}}, {20, {2e6}}}}};
  Simulation simulation(std::make_shared<Avenue>(file, 4096), {}, narrowing, 1);
  double bits = 0;
  simulation.on_sent = [&](const Channel::Packet& packet) {
    bits += 8.0 * (packet.bytes.size() + header_bytes);
  };
  simulation.add_client([](const Parcel& /*parcel*/) {});
  simulation.run_until(5);
  for (const double end : {10, 11, 12, 20, 25, 30}) {
    const double start = simulation.now();
    bits = 0;
    simulation.run_until(end);
    print_row(
        {fmt::format("{:g} to {:g}", start, end),
         fmt::format("{:g} kbit/s",
                     narrowing.trace.intervals[static_cast<std::size_t>(start / 10)].conditions.rate / 1000),
         fmt::format("{:.0f} kbit/s", bits / (end - start) / 1000)});
  }
}

/// Polls every client in turn until each has the file's very bytes, and keeps them all open until then.
void fetch(const std::string& url, std::size_t count, const Bytes& file) {
  const Asset whole(file);
  std::deque<UdpClient> clients;
  for (std::size_t i = 0; i < count; ++i) clients.emplace_back(url);
  std::size_t missing = count * whole.entries().size();
  const datagram::ParcelHandler check = [&](const Parcel& parcel) {
    if (!std::ranges::equal(parcel.bytes, whole.chunk(parcel.number)))
      throw Error("a chunk differs from the file's");
    --missing;
  };
  while (missing > 0) {
    for (UdpClient& client : clients) {
      if (!client.poll(count == 1 ? 1 : 0, check)) throw Error(client.failure());
    }
  }
}

struct ServerUse {
  double peak_bytes = 0, seconds = 0;
};

/// Tells its port, serves until the other end stops writing, and then tells what that took.
[[noreturn]] void serve_and_exit(const std::string& path, int parent) {
  const auto heap = [] { return static_cast<double>(platform::heap_in_use()); };
  const UdpServer server(path, {.port = 0});
  const std::uint16_t port = server.port();
  const double before = heap();
  ServerUse use;
  if (write(parent, &port, sizeof port) < 0) _exit(1);
  for (pollfd wait{parent, POLLIN}; poll(&wait, 1, 20) == 0;)
    use.peak_bytes = std::max(use.peak_bytes, heap() - before);
  use.seconds = static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
  _exit(write(parent, &use, sizeof use) < 0 ? 1 : 0);
}

}  // namespace

void report_links(Inputs& inputs) {
  std::vector<Stream> streams;
  for (std::size_t i = 0; i < inputs.moving_count(); ++i)
    streams.push_back({inputs.moving(i).name, std::make_shared<Avenue>(encoded(inputs.moving(i)), 1)});
  const Tree& tree = inputs.trees().front();
  streams.push_back(
      {tree.name + ", 8 m/s, 60 s",
       std::make_shared<Avenue>(encode_plant(tree.skeleton, swaying({.seconds = 60}), {}).bytes, 1)});
  report_first_motion({streams.front(), streams.back()});
  streams.push_back(
      {streams.back().name + ", depth-first",
       std::make_shared<Avenue>(
           encode_plant(tree.skeleton, swaying({.seconds = 60}), {.order = Order::depth_first}).bytes, 1)});
  report_waiting(streams);
  report_sharing(encoded(inputs.moving()));
}

void report_schedulers(Inputs& inputs) {
  constexpr std::uint32_t seeds = 1000;
  const Tree& tree = inputs.trees().front();
  start_table(
      "Four trees",
      fmt::format(
          "Mondet et al.'s experiment: four still copies of the {}, 10 to 40 m away, at 1 Mbit/s and a "
          "round trip of 300 ms, over {} seeds. Each lead is how much shorter Greedy's time is, with "
          "its 95% interval.",
          tree.name, seeds),
      {"loss", "time", "Greedy's mean", "lead over FIFO", "over ordered delivery", "over Naive"});
  const auto scene = std::make_shared<Avenue>(encode_plant(tree.skeleton, Animator(), {}).bytes, 4);
  for (const auto& [loss, burst] : {std::pair{0.1, 1.0}, {0.15, 1.0}, {0.125, 3.0}}) {
    const Study study =
        run_study(scene, {{.trace = steady({1e6, 0.3, loss}).trace, .burst = burst}, 1, seeds});
    for (const auto& [name, time] : {std::pair{"importance arrives, on average", &Outcome::mean_time},
                                     {"99% has arrived", &Outcome::most_time},
                                     {"a chunk waits for others", &Outcome::blocked_time}}) {
      Row row{fmt::format("{:g}%{}", 100 * loss, burst > 1 ? ", in bursts of 3" : ""), name,
              fmt::format("{:.0f} ms", 1000 * lead_over(study, Scheme::fifo, time).own_seconds)};
      for (const Scheme rival : {Scheme::fifo, Scheme::ordered, Scheme::naive}) {
        const Lead lead = lead_over(study, rival, time);
        row.push_back(fmt::format("{:.1f} ± {:.1f} ms ({:.1f}%)", 1000 * lead.seconds, 1000 * lead.margin,
                                  100 * lead.share));
      }
      print_row(row);
    }
  }
}

void report_udp(Inputs& inputs) {
  constexpr std::size_t client_count = 200;
  const Bytes& file = encoded(inputs.moving());
  const ScratchFile scratch;
  write_aspen(scratch.path(), file);
  const auto url = [&](std::uint16_t port) {
    return fmt::format("udp://127.0.0.1:{}/{}", port,
                       std::filesystem::path(scratch.path()).filename().string());
  };
  start_table(
      "Real sockets",
      fmt::format("{} on loopback, with every chunk compared with the file's. The server is a process of its "
                  "own. Its memory is the peak of its heap, less the one copy of the file.",
                  inputs.moving().name),
      {"clients", "link", "time", "server's processor time", "its memory for each client"});
  for (const std::size_t count : {std::size_t{1}, client_count}) {
    std::array<int, 2> ends{};
    std::fflush(stdout);
    const pid_t child = socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) == 0 ? fork() : -1;
    if (child < 0) throw Error("cannot start a server");
    close(ends[child == 0 ? 0 : 1]);
    if (child == 0) serve_and_exit(scratch.path(), ends[1]);
    std::uint16_t port = 0;
    if (read(ends[0], &port, sizeof port) != sizeof port) throw Error("the server did not start");
    const Link hostile{steady({1e8, 0.004, 0.3}).trace, 0.001, 1, 0.2, 0.1};
    const auto relay = count == 1 ? std::make_unique<Relay>(port, hostile, 1) : nullptr;
    const double seconds = wall_time([&] { fetch(url(relay ? relay->port() : port), count, file); });
    shutdown(ends[0], SHUT_WR);
    ServerUse use;
    if (read(ends[0], &use, sizeof use) != sizeof use) throw Error("the server failed");
    close(ends[0]);
    waitpid(child, nullptr, 0);
    print_row({grouped(count), relay ? "30% lost each way, 20% reordered, 10% duplicated" : "direct",
               fmt::format("{:.2f} s", seconds), milliseconds(use.seconds),
               fmt::format("{:.0f} kB", (use.peak_bytes - file.size()) / count / 1000)});
  }
}

}  // namespace aspen::bench
