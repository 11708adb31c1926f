#pragma once

#include "codec/geometry/topology.h"

namespace aspen {

/// The open edges of a traversal: those whose other side is not yet known. It goes round one vertex at a
/// time, as Touma and Gotsman's coder does, but takes any polygons in any arrangement.
class Frontier {
 public:
  explicit Frontier(Topology& topology) : topology_(topology) {}

  /// Takes the next open edge, for a face to be added across it or not. Gives `none` if there is none.
  std::uint32_t next_gate();
  /// No face lies across that gate.
  void add_border(std::uint32_t gate);
  /// Appends a face to the topology. Unless `gate` is `none`, its first edge runs back along that.
  void add_face(std::span<const std::uint32_t> corners, std::uint32_t gate);

  /// The other end of the latest open edge that leads to or from a vertex, or `none`.
  std::uint32_t before(std::uint32_t vertex);
  std::uint32_t after(std::uint32_t vertex);

  /// How many faces it has so far, up to 255.
  [[nodiscard]] unsigned valence(std::uint32_t vertex) const { return fans_[vertex].valence; }
  [[nodiscard]] bool is_on_border(std::uint32_t vertex) const { return fans_[vertex].is_on_border; }

 private:
  struct Fan {
    std::uint32_t outgoing = Topology::none, incoming = Topology::none;  ///< The latest of each.
    std::uint8_t valence = 0;
    bool is_queued = false, is_on_border = false;
  };
  struct Edge {
    std::uint32_t outgoing = Topology::none, incoming = Topology::none;  ///< The ones before, at its ends.
    bool is_open = false;
  };

  /// Drops closed edges from the front of a list.
  std::uint32_t first_open(std::uint32_t& head, std::uint32_t Edge::*link);
  [[nodiscard]] std::uint32_t end_of(std::uint32_t edge) const {
    return topology_.vertices[topology_.next(edge)];
  }
  std::uint32_t find(std::uint32_t from, std::uint32_t to);

  Topology& topology_;
  std::vector<Fan> fans_;
  std::vector<Edge> edges_;
  std::vector<std::uint32_t> queue_;
  std::size_t focus_ = 0;
};

}  // namespace aspen
