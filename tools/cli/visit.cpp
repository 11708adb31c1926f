#include <fmt/format.h>

#include <memory>
#include <numbers>

#include "aspen/authoring/clients.h"
#include "formats/io/cells.h"
#include "formats/io/text_file.h"
#include "tools/cli/commands.h"

namespace aspen {
namespace {

struct VisitFlags {
  std::string address;
  std::vector<double> at, look{0, 0};
  std::uint64_t bytes = UINT64_MAX;
  std::size_t megabytes = forest::StandClient::default_budget >> 20;
};

void add_numbers(Command& command, const std::string& name, const std::string& form, const std::string& help,
                 std::size_t most, std::vector<double>& numbers) {
  command.value(name, form, help, [&numbers, form, most](const std::string& given) {
    numbers.clear();
    for (const std::string_view cell : split_cells(given, ',')) {
      numbers.push_back(parse_number(cell).value_or(NAN));
      if (!(std::abs(numbers.back()) < 1e12)) throw UsageError(form);
    }
    if (numbers.size() < 2 || numbers.size() > most) throw UsageError(form);
  });
}

Viewpoint viewpoint_of(const VisitFlags& flags, const forest::Manifest& manifest) {
  constexpr double eye_height = 1.7, degree = std::numbers::pi / 180;
  Vec3 eye = to_vec(manifest.start) + Vec3{0, 0, eye_height};
  if (!flags.at.empty()) eye = {flags.at[0] - manifest.origin.x, flags.at[1] - manifest.origin.y, eye.z};
  if (flags.at.size() == 3) eye.z = flags.at[2] - manifest.origin.z;
  const double heading = flags.look[0] * degree, pitch = flags.look[1] * degree;
  return {.eye = eye,
          .direction = {std::cos(pitch) * std::sin(heading), std::cos(pitch) * std::cos(heading),
                        std::sin(pitch)},
          .field_of_view = 58 * degree};
}

void run(const VisitFlags& flags) {
  const std::unique_ptr<forest::RemoteStand> stand =
      forest::RemoteStand::open(flags.address, flags.megabytes << 20);
  const forest::StandClient& client = stand->client();
  const Viewpoint viewpoint = viewpoint_of(flags, *client.manifest());
  std::optional<std::uint64_t> until_standing;
  forest::Census near;
  for (bool awaits = true; awaits;) {
    awaits = stand->poll(viewpoint, 0.1) && stand->received() < flags.bytes;
    near = census(client, viewpoint, 50);
    if (!until_standing && near.missing_tiles == 0 && near.standing == near.plants)
      until_standing = stand->received();
  }
  fmt::print("received: {} bytes\nmemory: {} bytes\n", stand->received(), client.memory());
  fmt::print("in view within 50 m: {}{} plants, of which {} stand and sway\n",
             near.missing_tiles > 0 ? "at least " : "", near.plants, near.standing);
  if (until_standing) fmt::print("all of them did after: {} bytes\n", *until_standing);
}

}  // namespace

void add_visit(CLI::App& program) {
  const auto flags = std::make_shared<VisitFlags>();
  Command command(
      program, "visit", "Stream a stand for one viewpoint, and say what that takes",
      {"aspen visit udp://127.0.0.1:8080/ --at 200,320 --look 90,0", "aspen visit stand --bytes 500000"});
  command.text("STAND", "ADDRESS", "A stand's folder, or its http:// or udp:// address", flags->address)
      .required();
  add_numbers(command, "--at", "X,Y[,Z]", "The eye, in the list's coordinates (default: in the middle)", 3,
              flags->at);
  add_numbers(command, "--look", "HEADING,PITCH", "Degrees clockwise from +Y, and upward (default: 0,0)", 2,
              flags->look);
  command.number("--bytes", "Stop once so many have arrived", flags->bytes, 1, 1e15);
  command.number("--budget", "Megabytes of memory (default: 128)", flags->megabytes, 1, 65'536);
  command.on_run([flags] { run(*flags); });
}

}  // namespace aspen
