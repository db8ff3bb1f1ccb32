// Lays a graph out in layers, so that its edges run downward and none passes through a box.
// An edge that closes a loop climbs beside the boxes instead.
#pragma once

#include <string>
#include <vector>

namespace fpcc::report {

struct Box {
  int width = 0;
  int height = 0;
  int left = 0;  // this and the next are set by the layout
  int top = 0;
};

struct Arrow {
  std::size_t from = 0;
  std::size_t to = 0;
  bool is_back = false;  // the others must form no cycle
  std::string path{};    // in SVG's notation; this and the rest are set by the layout
  int start_x = 0;
  int end_x = 0;
};

struct Picture {
  std::vector<Box> boxes{};
  std::vector<Arrow> arrows{};
  int width = 0;
  int height = 0;
};

void lay_out(Picture& picture);

}  // namespace fpcc::report
