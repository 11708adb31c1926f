// As docs/forest.md has it. Usage: remote_stand ADDRESS

#include "forest/streaming/remote_stand.h"

#include "check.h"

int main(int /*count*/, char** words) {
  const std::unique_ptr<aspen::forest::RemoteStand> stand = aspen::forest::RemoteStand::open(words[1]);
  const aspen::forest::Visit& visit = stand->visit();
  const aspen::Viewpoint viewpoint{.eye = aspen::to_vec(visit.manifest()->start)};
  while (stand->poll(viewpoint, 0.05)) continue;
  const aspen::forest::Census near = aspen::forest::census(visit, viewpoint, 50);
  check(near.plants > 0 && near.standing == near.plants && stand->received() > 0, "all in view stand");
}
