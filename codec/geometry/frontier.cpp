#include "codec/geometry/frontier.h"

#include <utility>

namespace aspen {
namespace {

/// Only so many of a vertex's open edges are searched, so that the hub of many fans takes linear time.
constexpr unsigned most_edges_searched = 16;

}  // namespace

std::uint32_t Frontier::first_open(std::uint32_t& head, std::uint32_t Edge::*link) {
  while (head != Topology::none && !edges_[head].is_open) head = edges_[head].*link;
  return head;
}

std::uint32_t Frontier::find(std::uint32_t from, std::uint32_t to) {
  std::uint32_t edge = first_open(fans_[from].outgoing, &Edge::outgoing);
  for (unsigned depth = 0; edge != Topology::none && depth < most_edges_searched; ++depth) {
    if (end_of(edge) == to) return edge;
    edge = first_open(edges_[edge].outgoing, &Edge::outgoing);
  }
  return Topology::none;
}

std::uint32_t Frontier::next_gate() {
  for (; focus_ < queue_.size(); ++focus_) {
    Fan& fan = fans_[queue_[focus_]];
    if (const std::uint32_t gate = first_open(fan.outgoing, &Edge::outgoing); gate != Topology::none) {
      edges_[gate].is_open = false;
      return gate;
    }
    fan.is_queued = false;
  }
  return Topology::none;
}

void Frontier::add_border(std::uint32_t gate) {
  fans_[topology_.vertices[gate]].is_on_border = fans_[end_of(gate)].is_on_border = true;
}

void Frontier::add_face(std::span<const std::uint32_t> corners, std::uint32_t gate) {
  const std::uint32_t first = topology_.starts.back();
  topology_.add_face(corners);
  fans_.resize(topology_.vertex_count);
  edges_.resize(topology_.vertices.size());
  for (std::uint32_t edge = first; corners.size() > 2 && edge < edges_.size(); ++edge) {
    const std::uint32_t from = topology_.vertices[edge], to = end_of(edge);
    Fan& fan = fans_[from];
    if (fan.valence < UINT8_MAX) ++fan.valence;
    if (const std::uint32_t back = edge == first && gate != Topology::none ? gate : find(to, from);
        back != Topology::none) {
      edges_[back].is_open = false;
      topology_.across[back] = edge;
      topology_.across[edge] = back;
      continue;
    }
    edges_[edge] = {std::exchange(fan.outgoing, edge), std::exchange(fans_[to].incoming, edge), true};
    if (!std::exchange(fan.is_queued, true)) queue_.push_back(from);
  }
}

std::uint32_t Frontier::before(std::uint32_t vertex) {
  const std::uint32_t edge =
      vertex < fans_.size() ? first_open(fans_[vertex].incoming, &Edge::incoming) : Topology::none;
  return edge == Topology::none ? Topology::none : topology_.vertices[edge];
}

std::uint32_t Frontier::after(std::uint32_t vertex) {
  const std::uint32_t edge =
      vertex < fans_.size() ? first_open(fans_[vertex].outgoing, &Edge::outgoing) : Topology::none;
  return edge == Topology::none ? Topology::none : end_of(edge);
}

}  // namespace aspen
