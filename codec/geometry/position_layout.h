#pragma once

#include "aspen/affine.h"
#include "codec/geometry/value_coder.h"
#include "codec/lattice.h"

namespace aspen {

/// How a piece's vertices are coded: each by itself, or as a map of its twin's.
struct PieceCode {
  enum Kind : std::uint8_t { own, shifted, turned, mirrored, sheared };
  static constexpr std::uint32_t finest = 80;

  Kind kind = own;
  /// Its step is the mesh's, made finer by so many quarters of an octave.
  std::uint32_t fineness = 0;

  // Of a copy.
  LatticePoint centre{};
  /// A turned or mirrored one has its scale and a RotationCode's ratios, and a sheared one three columns.
  std::array<std::int32_t, 9> numbers{};
  unsigned largest = 3;
  /// Some vertices are moved further, by whole steps.
  bool is_corrected = false;
};

/// The mean of some points, and the distance from there to the farthest.
struct Ball {
  Vec3 centre;
  double radius = 0;
};
Ball ball_around(std::span<const Vec3> points);

/// What one of a copy's numbers counts in: enough to move its farthest vertex by a step.
inline double unit_of(const Ball& twin, double step) { return step / std::max(twin.radius, step); }

/// Takes the twin's vertices to the copy's.
Affine map_of(const PieceCode& code, const Ball& twin, double step);

/// A plane at right angles to an axis, in which much of a mesh is its own mirror image.
struct Mirror {
  unsigned axis = EchoTable::no_mirror;
  float distance = 0;  ///< From the low corner of the mesh's box.

  [[nodiscard]] Vec3 offset() const {
    return axis == EchoTable::no_mirror ? Vec3{} : direction(static_cast<Up>(axis)) * distance;
  }
};

/// Codes vertices piece by piece, relative to the low corner of their box plus the mirror's offset.
class PositionCoder {
 public:
  PositionCoder(ArithmeticCoder& coder, const Topology& topology, float step, Mirror plane);

  /// A writer gives the piece's code, its vertices, and how far off a copy may leave one. Returns false on
  /// reading what is malformed.
  bool code_piece(std::size_t piece, PieceCode code = {}, std::span<const Vec3> given = {},
                  double tolerance = 0);

  [[nodiscard]] double step_at(std::uint32_t fineness) const;
  /// The vertices of a piece's twin, as decoded.
  [[nodiscard]] std::span<const Vec3> twin_of(std::size_t piece) const;

  Mirror mirror;
  std::vector<Vec3> vertices;
  /// For each piece so far, the map from its twin. One that is no copy has the identity.
  std::vector<Affine> maps;

 private:
  void code_own(std::size_t piece, double step, std::span<const Vec3> given);
  void code_map(PieceCode& code, const Ball& twin, double step);

  ArithmeticCoder& coder_;
  const Topology& topology_;
  double step_;
  std::vector<Steps> steps_;
  ValueCoder own_;
  ResidualCoder centres_, scales_, corrections_;
  std::array<Vec3, 2> last_centres_{};
  PieceCode::Kind last_kind_ = PieceCode::own;
  std::array<std::uint32_t, 2> last_finenesses_{};  ///< Of the last own piece, and the last copy.
  std::array<NumberModel, 2> kinds_, finenesses_;
  NumberModel largest_, ratios_, columns_;
  BitModel is_corrected_;
};

}  // namespace aspen
