#include <fmt/format.h>

#include <filesystem>
#include <fstream>

#include "aspen/authoring/error.h"
#include "aspen/player.h"
#include "formats/aspen_file.h"
#include "platform/process.h"
#include "stream/http/http_server.h"
#include "tools/bench/kit/nginx.h"
#include "tools/bench/kit/web_visit.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

constexpr int clients = 1000;

Row watch(const Bytes& file, double bits_per_second, Policy policy) {
  WebVisit visit(file);
  visit.bytes_per_second = bits_per_second / 8;
  Player player(visit.decoder);
  player.set_policy(policy);
  std::optional<double> start;
  double stalled = 0;
  while (visit.fetch.status() == FileFetch::Status::loading || !start) {
    visit.step(Playhead{player.time(), policy == Policy::wait});
    player.advance(WebVisit::tick);
    if (start && player.stalled()) stalled += WebVisit::tick;
    if (!start && player.time() > 0 && visit.decoder.segment_progress(0).arrived > 0) start = visit.now;
  }
  return {fmt::format("{:.0f}", bits_per_second / 1000),
          policy == Policy::wait ? "wait" : "play on",
          std::to_string(visit.requests),
          grouped(visit.bytes_sent),
          fmt::format("{:.2f}", *start),
          fmt::format("{:.2f}", stalled),
          fmt::format("{:.2f}", visit.now)};
}

struct Load {
  double requests_per_second = 0;
  bool had_errors = false;
};

/// Keeps the best rate, and any error.
void run_wrk(std::uint16_t port, const std::string& range, Load& load) {
  const std::string report =
      output_of({"wrk", "-t1", fmt::format("-c{}", clients), "-d3s", "--timeout", "10s", "-H",
                 "Range: bytes=" + range, fmt::format("http://127.0.0.1:{}/tree.aspen", port)});
  const std::string_view label = "Requests/sec:";
  if (report.find(label) == std::string::npos) throw Error("wrk gave no rate:\n" + report);
  load.requests_per_second =
      std::max(load.requests_per_second, std::stod(report.substr(report.find(label) + label.size())));
  load.had_errors |=
      report.find("Socket errors") != std::string::npos || report.find("Non-2xx") != std::string::npos;
}

}  // namespace

void report_visit(Inputs& inputs) {
  MovingInput& input = inputs.moving();
  const Bytes& file = encoded(input);
  const double mean_rate = 8.0 * file.size() * input.motion.info.fps / input.motion.info.frame_count;
  start_table(
      "What a visit costs",
      fmt::format(
          "{}, {} bytes, through a simulated link with a round trip of 100 ms and no loss. Times "
          "are in seconds from the first request. The last row's link has 1.5 times the clip's mean rate.",
          input.name, grouped(file.size())),
      {"kbit/s", "policy", "requests", "bytes", "first motion", "stalled after that", "whole"});
  for (const double rate : {64e3, 256e3, 2e6, 50e6}) print_row(watch(file, rate, Policy::play_on));
  print_row(watch(file, 1.5 * mean_rate, Policy::wait));
}

void report_http_load(Inputs& inputs) {
  const ScratchFile name;
  const std::filesystem::path folder = name.path() + ".site";
  std::filesystem::create_directory(folder);
  write_aspen(folder / "tree.aspen", encoded(inputs.moving()));
  allow_many_clients();
  start_table(
      "The HTTP server beside nginx",
      fmt::format(
          "wrk keeps {} connections busy on loopback, best of three turns of 3 s. Each server has one "
          "thread. nginx has sendfile, its cache of open files, and no log.",
          clients),
      {"range", "aspen, requests/s", "nginx, requests/s", "ratio", "errors",
       "aspen's memory for each client"});
  for (const char* range : {"0-13999", "0-"}) {
    const std::uint16_t port = free_port();
    const Child aspen({"sh", "-c", R"(exec "$0" serve "$1" --port "$2" >/dev/null 2>&1)", ASPEN_PROGRAM,
                       folder, std::to_string(port)});
    await_port(port);
    const Nginx nginx(folder, folder / ".nginx", false);
    const double idle = static_cast<double>(platform::peak_memory(aspen.id()));
    Load ours, theirs;
    for (int turn = 0; turn < 3; ++turn) {
      run_wrk(port, range, ours);
      run_wrk(nginx.port(), range, theirs);
    }
    print_row({range, grouped(std::llround(ours.requests_per_second)),
               grouped(std::llround(theirs.requests_per_second)),
               ratio(ours.requests_per_second / theirs.requests_per_second),
               ours.had_errors     ? "aspen"
               : theirs.had_errors ? "nginx"
                                   : "none",
               fmt::format("{:.1f} kB", (static_cast<double>(platform::peak_memory(aspen.id())) - idle) /
                                            clients / 1000)});
  }
  std::filesystem::remove_all(folder);
}

}  // namespace aspen::bench
