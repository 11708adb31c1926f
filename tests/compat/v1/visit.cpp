// As docs/forest.md has it: a stand over a transport of one's own. Usage: visit FOLDER

#include "forest/visit.h"

#include <fstream>
#include <iterator>

#include "check.h"

int main(int /*count*/, char** words) {
  aspen::forest::Visit visit(aspen::forest::Visit::default_budget);
  while (const std::optional<aspen::forest::Fetch> fetch = visit.next_fetch()) {
    const auto [member, first, end] = *fetch;
    const std::string name =
        member == 0 ? std::string(aspen::manifest_name) : visit.manifest()->name_of(member);
    std::ifstream file(words[1] + ("/" + name), std::ios::binary);
    const std::vector<char> content(std::istreambuf_iterator<char>(file), {});
    const std::span bytes = std::as_bytes(std::span(content));
    check(!visit.deliver(*fetch, end == 0 ? bytes : bytes.subspan(first, end - first)), "a member is sound");
    visit.look({.eye = aspen::to_vec(visit.manifest()->start)});
  }
  const aspen::forest::Sight sight({.eye = aspen::to_vec(visit.manifest()->start)});
  int standing = 0;
  for (const aspen::forest::TileNeed& need : visit.needs().tiles) {
    aspen::forest::for_near_plants(need, sight, [&](std::uint32_t index, double /*distance*/) {
      const aspen::forest::Instance& plant = need.tile->instances[index];
      if (visit.model(visit.manifest()->representatives[plant.representative].model) != nullptr) ++standing;
    });
  }
  check(standing > 10 && visit.memory() > 0, "plants stand");
}
