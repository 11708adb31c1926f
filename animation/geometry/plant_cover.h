#pragma once

#include "animation/geometry/plant_geometry.h"
#include "aspen/figure.h"

namespace aspen {

/// A card that stands for several leaves is about so many pixels long, at the most.
inline constexpr double card_pixels = 20;

/// No colour of a cover's vertices is above this.
inline constexpr float brightest_tint = 1.8F;

/// A plant's bark and leaves as triangles at rest.
struct PlantCover {
  /// It has two parts, and no joints. Bark comes first among the vertices too. The second half of the leaves'
  /// triangles are the backs of the first, so that any material shows both sides and lights them alike.
  FigureLevel mesh;
  std::uint32_t bark_vertices = 0;
  // For each vertex.
  std::vector<const Anchor*> anchors;
  /// How far, and which way, it moves as its leaf flutters. A leaf that departs has shrunk to a point at
  /// rest, and this takes it back to its full size.
  std::vector<Point> flutters;
};

/// `grain` is the metres in a pixel, or 0 for every leaf and twig. The cover points into `geometry`.
PlantCover cover_of(const Header& header, const ControlPoints& controls, const PlantGeometry& geometry,
                    double grain);

}  // namespace aspen
