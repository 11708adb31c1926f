// Poses the copies and the crowds of the figure, by the page's numbers for them. src/decoder/stream.ts wraps
// it.

#include <cstring>
#include <utility>

#include "animation/figure/crowd.h"
#include "viewer/wasm/memory_view.h"
#include "viewer/wasm/the_decoder.h"
#include "viewer/wasm/the_stream.h"

namespace aspen::viewer {
namespace {

BendTables& the_tables() {
  static BendTables tables(the_figure());
  return tables;
}

/// The page uses either its players or its crowd.
struct Member {
  Player player{the_decoder()};
  FigurePlayer figure_player{the_figure(), player};
  Crowd crowd{the_tables()};
  std::array<std::uint32_t, 2> wanted_clips{};

  void want(std::array<std::uint32_t, 2> clips) {
    if (std::exchange(wanted_clips, clips) == clips) return;
    for (const std::uint32_t clip : clips) the_fetch().want(clip);
  }
};

std::map<std::uint32_t, Member> members;
/// Of the copy that was advanced last.
std::span<const JointMatrix> latest;
const Player* latest_player = nullptr;

/// Reads the doubles of the inbox in turn.
class Given {
 public:
  double number() {
    double value = 0;
    if (next_ + sizeof value <= inbox().size()) std::memcpy(&value, inbox().data() + next_, sizeof value);
    next_ += sizeof value;
    return value;
  }
  Vec3 vector() { return {number(), number(), number()}; }
  Affine affine() {
    Affine map;
    for (Vec3* column : {&map.x, &map.y, &map.z, &map.translation}) {
      *column = vector();
      number();
    }
    return map;
  }
  SceneWind wind() { return {vector(), number(), vector()}; }

 private:
  std::size_t next_ = 0;
};

}  // namespace

std::vector<Affine> latest_rig_matrices() {
  if (!the_figure().is_skinned()) return {latest_player->matrices().begin(), latest_player->matrices().end()};
  std::vector<Affine> matrices(latest.size());
  std::transform(latest.begin(), latest.end(), matrices.begin(), affine_of);
  return matrices;
}

/// Takes up what has arrived, and tells whether the shape has changed.
ASPEN_EXPORT(updateFigure) bool aspen_take_up() {
  const bool has_changed = the_figure().update();
  the_tables().update();
  return has_changed;
}

ASPEN_EXPORT(leave) void aspen_leave(std::uint32_t id) { members.erase(id); }

ASPEN_EXPORT(seek) void aspen_seek_copy(std::uint32_t id, double seconds) {
  members[id].player.seek(seconds);
}

ASPEN_EXPORT(playCopy) bool aspen_play_copy(std::uint32_t id, std::uint32_t clip, double fade_seconds) {
  the_fetch().want(clip);
  return members[id].player.play(clip, fade_seconds);
}

/// The inbox is empty, or holds a wind and the copy's placement. Gives the time, whether it has stalled, the
/// clip and the box around it.
ASPEN_EXPORT(advance)
const MemoryView* aspen_advance_copy(std::uint32_t id, double elapsed, bool paused, bool waits,
                                     double flutter, std::uint32_t level) {
  Member& copy = members[id];
  Given given;
  const SceneWind wind = given.wind();
  copy.player.set_paused(paused);
  copy.player.set_policy(waits ? Policy::wait : Policy::play_on);
  copy.figure_player.set_flutter(flutter);
  copy.figure_player.set_wind(inbox().empty() ? std::nullopt : std::optional(wind), given.affine());
  latest = copy.figure_player.advance(elapsed, level);
  latest_player = &copy.player;
  copy.want(copy.figure_player.wanted_clips());
  const auto [low, high] = copy.figure_player.bounds();
  return view_of_numbers(copy.player.time(), copy.player.stalled(), copy.player.clip(), low.x, low.y, low.z,
                         high.x, high.y, high.z);
}

/// Of the copy that was advanced last: its joint matrices, or its tracks if it is not skinned.
ASPEN_EXPORT(pose) const MemoryView* aspen_pose() {
  return the_figure().is_skinned() ? view_of(latest) : view_of(latest_player->pose());
}

/// The inbox holds sixteen floats for each of a crowd's copies.
ASPEN_EXPORT(place) void aspen_place(std::uint32_t id) {
  members[id].crowd.place(
      {reinterpret_cast<const JointMatrix*>(inbox().data()), inbox().size() / sizeof(JointMatrix)});
}

/// The inbox holds a wind, the crowd's placement and a view.
ASPEN_EXPORT(poseCrowd) void aspen_pose_crowd(std::uint32_t id, double seconds, double flutter) {
  Member& member = members[id];
  Given given;
  const SceneWind wind = given.wind();
  const Affine world = given.affine();
  const CrowdView view{given.vector(), given.vector(), given.number(), given.number(), given.number() > 0};
  member.crowd.pose(seconds, wind, world, view, flutter);
  member.want(member.crowd.wanted_clips());
}

ASPEN_EXPORT(batchCopies) const MemoryView* aspen_batch_copies(std::uint32_t id, std::uint32_t level) {
  return view_of(members[id].crowd.batches()[level].copies);
}

ASPEN_EXPORT(batchMatrices) const MemoryView* aspen_batch_matrices(std::uint32_t id, std::uint32_t level) {
  return view_of(members[id].crowd.batches()[level].matrices);
}

ASPEN_EXPORT(batchPoses) std::uint32_t aspen_batch_poses(std::uint32_t id, std::uint32_t level) {
  return members[id].crowd.batches()[level].poses;
}

}  // namespace aspen::viewer
