#include "codec/geometry/face_layout.h"

#include <algorithm>

#include "codec/geometry/frontier.h"

namespace aspen {
namespace {

class FaceCoder {
 public:
  FaceCoder(ArithmeticCoder& coder, const Topology& given, std::uint32_t vertex_count, std::uint32_t room,
            Topology& coded)
      : coder_(coder), given_(given), coded_(coded), vertex_count_(vertex_count), room_(room) {}

  bool run() {
    for (bool repeats = false;;) {
      const std::size_t index = coded_.pieces.size();
      coded_.pieces.push_back({coded_.face_count(), coded_.starts.back(), coded_.vertex_count});
      if (coder_.bit(is_last_, index + 1 == given_.pieces.size())) break;
      const Topology::Piece piece = coder_.reads() ? Topology::Piece{} : given_.pieces[index];
      repeats = index > 0 && coder_.bit(repeats_[repeats ? 1 : 0], piece.twin != Topology::none);
      if (!(repeats ? repeat(piece) : traverse(coder_.reads() ? 0 : given_.pieces[index + 1].face)))
        return false;
      if (coder_.overrun()) return false;
    }
    coded_.vertex_count = vertex_count_;
    return true;
  }

 private:
  /// The valences that are told apart. Six triangles or four quads make a regular vertex.
  static constexpr unsigned valences = 8;

  [[nodiscard]] bool has_room(std::uint64_t faces, std::uint64_t corners) const {
    return coded_.face_count() + faces <= room_ && coded_.starts.back() + corners <= room_;
  }

  /// Foliage repeats a few cards, so a twin is named by how lately it was one.
  std::uint32_t code_twin(std::uint32_t twin) {
    constexpr std::size_t remembered = 32;
    const std::uint32_t latest = coded_.pieces.size() - 2;
    const std::size_t known = std::find(twins_.begin(), twins_.end(), twin) - twins_.begin();
    const std::size_t rank = coder_.number(twin_rank_, known < twins_.size() ? known + 1 : 0);
    if (rank > twins_.size()) return Topology::none;
    if (rank > 0) {
      std::rotate(twins_.begin(), twins_.begin() + static_cast<std::ptrdiff_t>(rank) - 1,
                  twins_.begin() + static_cast<std::ptrdiff_t>(rank));
      return twins_[0];
    }
    const std::uint32_t back = coder_.number(twin_distance_, latest - twin);
    if (back > latest) return Topology::none;
    twins_.resize(std::min(twins_.size(), remembered - 1));
    return *twins_.insert(twins_.begin(), latest - back);
  }

  bool repeat(const Topology::Piece& given) {
    const std::size_t index = coded_.pieces.size() - 1;
    const std::uint32_t twin = code_twin(given.twin);
    const std::uint32_t count = coder_.number(twin_count_, given.twin_count - 1) + 1;
    if (twin == Topology::none || count > index - twin) return false;
    coded_.pieces[index].twin = twin;
    coded_.pieces[index].twin_count = count;
    const Topology::Piece from = coded_.pieces[twin], to = coded_.pieces[twin + count],
                          lag = coded_.lag_of(index);
    if (!has_room(to.face - from.face, to.corner - from.corner) || to.vertex + lag.vertex > vertex_count_)
      return false;
    for (std::uint32_t face = from.face; face < to.face; ++face) {
      corners_.clear();
      for (const std::uint32_t vertex : coded_.face(face)) corners_.push_back(vertex + lag.vertex);
      coded_.add_face(corners_);
    }
    for (std::uint32_t corner = from.corner; corner < to.corner; ++corner) {
      if (coded_.across[corner] != Topology::none)
        coded_.across[corner + lag.corner] = coded_.across[corner] + lag.corner;
    }
    return true;
  }

  /// A writer's piece ends at face `end`.
  bool traverse(std::uint32_t end) {
    do {
      if (!code_face(Topology::none, end)) return false;
      for (std::uint32_t gate = 0; (gate = frontier_.next_gate()) != Topology::none;) {
        const std::uint32_t from = coded_.vertices[gate], to = coded_.vertices[coded_.next(gate)];
        const std::span next = coded_.face_count() < end ? given_.face(coded_.face_count()) : Corners{};
        const bool has_face = next.size() > 2 && next[0] == to && next[1] == from;
        if (!coder_.bit(has_face_[standing(from)][standing(to)], has_face)) {
          frontier_.add_border(gate);
        } else if (!code_face(gate, end)) {
          return false;
        }
      }
    } while (!coder_.overrun() && coder_.bit(goes_on_, coded_.face_count() < end));
    return true;
  }

  [[nodiscard]] unsigned standing(std::uint32_t vertex) const {
    return std::min(frontier_.valence(vertex), valences) - 1 +
           (frontier_.is_on_border(vertex) ? valences : 0);
  }

  bool code_face(std::uint32_t gate, std::uint32_t end) {
    const std::span given = coder_.reads() ? Corners{} : given_.face(coded_.face_count());
    if (coder_.bit(changes_size_, given.size() != size_)) size_ = coder_.number(size_model_, given.size());
    if (!has_room(1, size_) || (gate != Topology::none && size_ < 3)) return false;
    corners_.clear();
    if (gate != Topology::none) corners_ = {coded_.vertices[coded_.next(gate)], coded_.vertices[gate]};
    for (std::uint32_t fresh = coded_.vertex_count; corners_.size() < size_;) {
      const std::uint32_t vertex =
          code_corner(gate != Topology::none, fresh, given.empty() ? 0 : given[corners_.size()]);
      if (vertex < coded_.pieces.back().vertex || vertex > fresh || vertex >= vertex_count_) return false;
      corners_.push_back(vertex);
      if (vertex == fresh) ++fresh;
    }
    frontier_.add_face(corners_, gate);
    const bool has_back = coded_.face_count() < end && given_.is_back(coded_.face_count());
    if (size_ < 3 || !(had_back_ = coder_.bit(has_back_[had_back_ ? 1 : 0], has_back))) return true;
    if (!has_room(1, size_)) return false;
    std::reverse(corners_.begin() + 1, corners_.end());
    coded_.add_face(corners_);
    return true;
  }

  /// `fresh` is the number that a new vertex would get.
  std::uint32_t code_corner(bool has_gate, std::uint32_t fresh, std::uint32_t vertex) {
    constexpr std::size_t longest_walk = 4;
    const std::size_t left = size_ - corners_.size();
    if (!has_gate) {
      const bool opens = coded_.face_count() == coded_.pieces.back().face;
      if (coder_.bit(seed_is_new_[opens ? 3 : std::min<std::size_t>(corners_.size(), 2)], vertex == fresh))
        return fresh;
    } else {
      const unsigned place = size_ == 3 ? 0 : left > 1 ? 1 : corners_.back() + 1 == fresh ? 2 : 3;
      auto& models = corner_models_[place][standing(corners_[1])][standing(corners_[0])];
      if (coder_.bit(models[0], vertex == fresh)) return fresh;
      // An old vertex most often closes the gap at one end of the gate or the other.
      const std::uint32_t ahead = frontier_.before(corners_.back());
      if (ahead != Topology::none && coder_.bit(models[1], vertex == ahead)) return ahead;
      std::uint32_t behind = left <= longest_walk ? corners_[0] : Topology::none;
      for (std::size_t step = 0; step < left && behind != Topology::none; ++step)
        behind = frontier_.after(behind);
      if (behind != Topology::none && behind != ahead && coder_.bit(is_behind_[place], vertex == behind))
        return behind;
    }
    const std::uint32_t near = corners_.empty() ? last_named_ : corners_.back();
    const std::uint32_t named = near + coder_.signed_number(distance_[corners_.empty() ? 0
                                                                      : has_gate       ? 1
                                                                                       : 2],
                                                            static_cast<std::int32_t>(vertex - near));
    return corners_.empty() ? last_named_ = named : named;
  }

  using Corners = std::span<const std::uint32_t>;
  template <typename Model>
  using ByStandings = std::array<std::array<Model, 2 * valences>, 2 * valences>;

  ArithmeticCoder& coder_;
  const Topology& given_;
  Topology& coded_;
  Frontier frontier_{coded_};
  std::uint32_t vertex_count_, room_;
  std::vector<std::uint32_t> corners_, twins_;
  std::uint32_t size_ = 3, last_named_ = 0;
  bool had_back_ = false;

  BitModel is_last_, goes_on_, changes_size_;
  std::array<BitModel, 2> repeats_, has_back_;
  std::array<BitModel, 4> seed_is_new_, is_behind_;
  ByStandings<BitModel> has_face_;
  std::array<ByStandings<std::array<BitModel, 2>>, 4> corner_models_;
  NumberModel twin_rank_, twin_distance_, twin_count_, size_model_;
  std::array<NumberModel, 3> distance_;
};

}  // namespace

bool code_faces(ArithmeticCoder& coder, const Topology& given, std::uint32_t vertex_count,
                std::uint32_t& room, Topology& coded) {
  if (!FaceCoder(coder, given, vertex_count, room, coded).run()) return false;
  room -= std::max(coded.face_count(), coded.starts.back());
  return true;
}

}  // namespace aspen
