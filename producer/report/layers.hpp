// The middle of a layered layout: from vertices in layers to their places from left to right.
#pragma once

#include <cstdint>
#include <vector>

namespace fpcc::report {

using Row = std::vector<std::size_t>;
constexpr std::size_t no_vertex = SIZE_MAX;
constexpr double vertex_spacing = 18;

struct Vertex {
  std::size_t layer = 0;
  double width = 0;  // 0 for a waypoint of an arrow
  double x = 0;      // of its middle
  Row above{};       // its neighbours in the next layer up
  Row below{};
  // At either end of a back arrow, the box in the same layer that it turns from or into.
  std::size_t beside = no_vertex;
  bool turns_back = false;
};

// Orders each layer for few crossings, and sets each vertex's x.
void arrange(std::vector<Vertex>& vertices, std::vector<Row>& layers);

}  // namespace fpcc::report
