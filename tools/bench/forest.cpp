#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <random>
#include <sstream>
#include <thread>

#include "aspen/authoring/clients.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/scene.h"
#include "forest/build/stand_folder.h"
#include "stream/http/http_server.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"
#include "viewer/viewer_files.h"

namespace aspen::bench {
namespace {

namespace fs = std::filesystem;

/// A temporary folder, served with the viewer over HTTP and UDP for as long as this exists.
class Host {
 public:
  Host() = default;
  ~Host() {
    web_.stop();
    serving_.join();
    std::error_code ignored;
    remove_all(folder, ignored);
  }
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;

  [[nodiscard]] std::string http() const { return web_.url(); }
  [[nodiscard]] std::string udp() const { return fmt::format("udp://127.0.0.1:{}/", datagrams_.port()); }

  const fs::path folder = new_folder();

 private:
  static fs::path new_folder() {
    fs::path path = fs::temp_directory_path() / fmt::format("aspen-bench-{}", getpid());
    create_directory(path);
    return path;
  }

  HttpServer web_{Site(folder, viewer_files()), {.port = 0}};
  UdpServer datagrams_{folder, {.port = 0, .find = forest::stand_finder()}};
  std::thread serving_{[this] { web_.run(); }};
};

/// A mixed wood as dense as SCBI's, in a square about the origin. A smaller one is the middle of a larger
/// one.
void write_inventory(const fs::path& path, std::size_t count) {
  constexpr double per_square_metre = 0.157;
  struct Kind {
    const char* name;
    double least, most;
  };
  constexpr std::array<Kind, 8> kinds{{{"Quercus", 3, 100},
                                       {"Acer", 2, 70},
                                       {"Pinus", 2, 60},
                                       {"Carpinus", 1, 16},
                                       {"Cornus", 1, 10},
                                       {"Corylus", 1, 3},
                                       {"Corylus", 1, 3},
                                       {"Lindera", 1, 2.5}}};
  std::mt19937 random(1);
  const auto any = [&] { return 0x1p-32 * random(); };
  std::ofstream file(path);
  file << "x,y,species,dbh_cm\n";
  for (std::size_t i = 0; i < count; ++i) {
    const double out = std::sqrt((i + any()) / per_square_metre) / 2 * (any() < 0.5 ? -1 : 1),
                 along = out * (2 * any() - 1);
    const auto [name, least, most] = kinds[random() % kinds.size()];
    file << fmt::format("{:.2f},{:.2f},{},{:.1f}\n", i % 2 == 0 ? out : along, i % 2 == 0 ? along : out, name,
                        least * std::pow(most / least, any()));
  }
}

forest::Stand stand_of(const fs::path& list, const forest::StandOptions& options,
                       const forest::SpeciesMap& map = {}) {
  Notes notes;
  TextFile file(list);
  return forest::make_stand(forest::read_plant_list(file, {}, notes), map, options, notes);
}

std::uint64_t size_of(std::span<const Bytes> files) {
  std::uint64_t bytes = 0;
  for (const Bytes& file : files) bytes += file.size();
  return bytes;
}

std::span<const Bytes> models_of(const forest::Stand& stand) {
  return std::span(stand.assets).subspan(1, stand.manifest.models.size());
}

struct FirstView {
  std::uint64_t plants = 0, until_swaying = UINT64_MAX, bytes = 0;

  void count(const forest::StandClient& client, const Viewpoint& viewpoint) {
    const forest::Census near = census(client, viewpoint, 50);
    plants = near.plants;
    if (plants > 0 && near.missing_tiles == 0 && near.standing == plants)
      until_swaying = std::min(until_swaying, bytes);
  }
};

FirstView over_http(const std::string& address, const Viewpoint& viewpoint) {
  FirstView first;
  const auto stand = forest::RemoteStand::open(address + "stand");
  while (stand->poll(viewpoint, 0.01)) {
    first.bytes = stand->received();
    first.count(stand->client(), viewpoint);
  }
  return first;
}

/// One poll may bring hundreds of datagrams, so this counts between them.
FirstView over_udp(const std::string& address, const Viewpoint& viewpoint) {
  FirstView first;
  forest::StandClient client;
  UdpClient session(address + "stand");
  std::vector<std::pair<std::uint32_t, Bytes>> parcels;
  session.set_viewpoint(viewpoint);
  const auto keep = [&](const datagram::Parcel& parcel) {
    parcels.emplace_back(parcel.member, Bytes(parcel.bytes.begin(), parcel.bytes.end()));
  };
  while (session.poll(0.01, keep) && !session.is_caught_up()) continue;
  for (std::size_t i = 0; i < parcels.size(); ++i) {
    first.bytes += parcels[i].second.size();
    if (const auto failure = client.offer(parcels[i].first, parcels[i].second)) throw Error(failure->message);
    if (i % 16 != 0 && i + 1 < parcels.size()) continue;
    client.look(viewpoint);
    first.count(client, viewpoint);
  }
  return first;
}

void report_first_views(const Host& host, Vec3 middle) {
  start_table(
      "The first view of a stand",
      "Bytes of chunks until every plant in view within 50 m stands and sways, and until nothing more is "
      "wanted. The median and the most of 12 views on foot, at 1920 by 1080 and 58 degrees high, on "
      "loopback.",
      {"over", "plants within 50 m", "until they sway", "at most", "in all", "at most"});
  for (const std::string& address : {host.http(), host.udp()}) {
    std::array<std::vector<std::uint64_t>, 3> figures;
    for (int view = 0; view < 12; ++view) {
      const double bearing = 2.4 * view, reach = 13.0 * view;
      const Viewpoint viewpoint{
          .eye = middle + Vec3{reach * std::cos(bearing), 1.6 * reach * std::sin(bearing), 1.7},
          .direction = {std::cos(view), std::sin(view), 0},
          .field_of_view = 1.012};
      const FirstView first =
          is_udp_url(address) ? over_udp(address, viewpoint) : over_http(address, viewpoint);
      figures[0].push_back(first.plants);
      figures[1].push_back(first.until_swaying);
      figures[2].push_back(first.bytes);
    }
    for (auto& all : figures) std::ranges::sort(all);
    print_row({address.substr(0, address.find(':')), grouped(figures[0][6]), grouped(figures[1][6]),
               grouped(figures[1].back()), grouped(figures[2][6]), grouped(figures[2].back())});
  }
}

std::string change(double from, double to) { return fmt::format("{:+.0f}%", 100 * (to / from - 1)); }

void report_page(const Host& host) {
  start_table(
      "The same view of two stands",
      "Chromium at 1280 by 720 and high quality, from the middle of each. The time is that of the page's "
      "thread for a frame in which the eye moves: the least of seven runs of 60 frames. Draw calls are made, "
      "but with no instances, since there is no GPU. Shadows are included.",
      {"view", "figure", "100,000", "1,000,000", "change"});
  for (const auto& [view, query] :
       {std::pair{"on foot", "at=0,0&look=0,5"}, {"from 110 m up", "at=0,0,110&look=0,-35"}}) {
    std::vector<std::string> command{"node", ASPEN_SOURCE_DIR "/tools/bench/forest_page.mjs"};
    for (const char* name : {"100000", "1000000"})
      command.push_back(
          fmt::format("{}forest.html?file={}/aspen.stand&quality=high&still&{}", host.http(), name, query));
    std::istringstream output(output_of(command));
    std::array<double, 8> figures{};
    for (double& figure : figures) output >> figure;
    constexpr std::array names{"bytes fetched", "draw calls", "triangles", "CPU time a frame"};
    for (std::size_t i = 0; i < names.size(); ++i) {
      const auto shown = [&](double value) {
        return i == 3 ? fmt::format("{:.2f} ms", 1000 * value) : grouped(static_cast<std::uint64_t>(value));
      };
      print_row(
          {view, names[i], shown(figures[i]), shown(figures[4 + i]), change(figures[i], figures[4 + i])});
    }
  }
}

}  // namespace

void report_stand(Inputs& inputs) {
  const Host host;
  fs::path list = ASPEN_SOURCE_DIR "/../shared/data/stands/scbi_2008.csv";
  if (!inputs.are_real()) write_inventory(list = host.folder / "grown.csv", 40'000);
  forest::Stand stand;
  const double time = processor_time([&] { stand = stand_of(list, {}); });
  write_stand(host.folder / "stand", stand);
  const std::uint64_t models = size_of(models_of(stand)),
                      tiles = size_of(stand.assets) - models - stand.assets[0].size();
  const forest::Stand apart = stand_of(list, {.own_tables = true});
  std::uint64_t unshared = apart.assets[0].size();
  for (const forest::Representative& each : stand.manifest.representatives)
    unshared += models_of(apart)[each.model].size();
  start_table("A stand", fmt::format("{}, with no flags.", list.filename().string()), {"what", "measured"});
  print_row({"Plants", grouped(stand.list.plants.size())});
  print_row({"Bytes of tiles for each", fmt::format("{:.2f}", 1.0 * tiles / stand.list.plants.size())});
  print_row({"Representatives, and models",
             fmt::format("{} and {}", stand.manifest.representatives.size(), stand.manifest.models.size())});
  print_row({"Bytes of the manifest and the models", grouped(stand.assets[0].size() + models)});
  print_row({"The same, with --own-tables", grouped(apart.assets[0].size() + size_of(models_of(apart)))});
  print_row({"And with a model for each representative", grouped(unshared)});
  print_row({"Processor time", fmt::format("{:.1f} s", time)});
  Vec3 middle;
  for (const forest::ListedPlant& plant : stand.list.plants)
    middle = high_corner(middle, (plant.position - stand.manifest.origin) / 2);
  report_first_views(host, middle);
}

void stand_job(const std::string& list, const std::string& folder) {
  // Every species is a pole with two frames, so that the models take next to no time.
  const std::string pole = folder + ".recipe";
  std::ofstream(pole) << "axiom = F(1)\n";
  const forest::SpeciesMap poles{{"*", {{pole}}}};
  forest::StandOptions bare;
  bare.wind.seconds = 1;
  bare.wind.fps = 2;
  double time = INFINITY;
  for (int round = 0; round < 2; ++round)
    time = std::min(time, processor_time([&] { write_stand(folder, stand_of(list, bare, poles)); }));
  const forest::Stand stand = stand_of(list, {});
  write_stand(folder, stand);
  fmt::print("{} {} {}\n", time, peak_memory(), size_of(stand.assets) - size_of(models_of(stand)));
}

void report_stands(Inputs& /*inputs*/) {
  const Host host;
  start_table(
      "Building larger stands",
      "From reading the list to the last file written, with bare poles for models for the time and full ones "
      "for the memory. Each stand is built in a process of its own.",
      {"plants", "processor time", "against the first", "peak memory", "bytes for each"});
  double first_time = 0;
  for (const std::size_t count : {100'000, 1'000'000}) {
    write_inventory(host.folder / "list.csv", count);
    std::istringstream output(output_of({ASPEN_BENCH_PROGRAM, job_flag, "stand", host.folder / "list.csv",
                                         host.folder / std::to_string(count)}));
    double time = 0, memory = 0, bytes = 0;
    output >> time >> memory >> bytes;
    if (first_time == 0) first_time = time;
    print_row({grouped(count), fmt::format("{:.2f} s", time), ratio(time / first_time), megabytes(memory),
               fmt::format("{:.2f}", bytes / count)});
  }
  report_page(host);
}

}  // namespace aspen::bench
