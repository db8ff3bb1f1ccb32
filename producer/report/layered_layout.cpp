// Sugiyama's scheme. An arrow has a waypoint in each layer that it passes, and arrows to the same
// box share theirs, which keeps a hundred jumps to one exit to a single line.
#include "producer/report/layered_layout.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "producer/report/layers.hpp"

namespace fpcc::report {
namespace {

constexpr int margin = 28;
constexpr int least_gap = 40;  // between layers
constexpr int turn_depth = 24;

class Layout {
 public:
  explicit Layout(Picture& picture) : picture_(picture) {}

  void run() {
    assign_layers();
    for (const Arrow& arrow : picture_.arrows) add_route(arrow);
    arrange(vertices_, layers_);
    place_boxes();
    draw_arrows();
  }

 private:
  // Each box is one below the lowest that leads to it.
  void assign_layers() {
    const std::size_t count = picture_.boxes.size();
    std::vector<Row> next(count);
    Row waiting(count);
    for (const Box& box : picture_.boxes) vertices_.push_back({.width = 1.0 * box.width});
    for (const Arrow& arrow : picture_.arrows) {
      if (arrow.is_back) continue;
      next[arrow.from].push_back(arrow.to);
      ++waiting[arrow.to];
    }
    Row ready;
    for (std::size_t i = 0; i < count; ++i)
      if (waiting[i] == 0) ready.push_back(i);
    for (std::size_t i = 0; i < ready.size(); ++i) {
      for (const std::size_t to : next[ready[i]]) {
        vertices_[to].layer = std::max(vertices_[to].layer, vertices_[ready[i]].layer + 1);
        if (--waiting[to] == 0) ready.push_back(to);
      }
    }
    for (std::size_t i = 0; i < count; ++i) {
      layers_.resize(std::max(layers_.size(), vertices_[i].layer + 1));
      layers_[vertices_[i].layer].push_back(i);
    }
  }

  std::size_t waypoint(const Arrow& arrow, std::size_t layer) {
    const auto [known, is_new] =
        waypoints_.try_emplace({arrow.to, arrow.is_back, layer}, vertices_.size());
    if (is_new) {
      layers_[layer].push_back(vertices_.size());
      vertices_.push_back({layer});
    }
    return known->second;
  }

  void connect(std::size_t upper, std::size_t lower) {
    if (std::ranges::count(vertices_[upper].below, lower) > 0) return;
    vertices_[upper].below.push_back(lower);
    vertices_[lower].above.push_back(upper);
  }

  // A route lists its vertices from the top down. That of a back arrow has waypoints only.
  void add_route(const Arrow& arrow) {
    const std::size_t from = vertices_[arrow.from].layer;
    const std::size_t to = vertices_[arrow.to].layer;
    Row& route = routes_.emplace_back();
    if (arrow.is_back) {
      for (std::size_t layer = std::min(from, to); layer <= std::max(from, to); ++layer)
        route.push_back(waypoint(arrow, layer));
      vertices_[route.back()].beside = arrow.from;
      vertices_[route.front()].beside = arrow.to;
      vertices_[arrow.from].turns_back = true;
    } else {
      route.push_back(arrow.from);
      for (std::size_t layer = from + 1; layer < to; ++layer)
        route.push_back(waypoint(arrow, layer));
      route.push_back(arrow.to);
    }
    for (std::size_t i = 1; i < route.size(); ++i) connect(route[i - 1], route[i]);
  }

  // A gap is deeper where arrows cross it at a shallow slant.
  void place_boxes() {
    double left = HUGE_VAL;
    for (const Vertex& vertex : vertices_) left = std::min(left, vertex.x - vertex.width / 2);
    for (Vertex& vertex : vertices_) vertex.x = std::round(vertex.x - left) + margin;
    int top = margin;
    for (const Row& row : layers_) {
      int height = 0;
      double reach = 0;
      for (const std::size_t each : row) {
        const Vertex& vertex = vertices_[each];
        picture_.width =
            std::max(picture_.width, static_cast<int>(vertex.x + vertex.width / 2) + margin);
        for (const std::size_t lower : vertex.below)
          reach = std::max(reach, std::abs(vertices_[lower].x - vertex.x));
        if (each >= picture_.boxes.size()) continue;
        Box& box = picture_.boxes[each];
        box.left = x_of(each) - box.width / 2;
        box.top = top;
        height = std::max(height, box.height);
      }
      bands_.emplace_back(top, top + height);
      picture_.height = top + height + margin;
      top += height + least_gap + std::min(static_cast<int>(reach / 12), 2 * least_gap);
    }
  }

  [[nodiscard]] int x_of(std::size_t vertex) const { return static_cast<int>(vertices_[vertex].x); }

  // Arrows meet a box in the order of where they lead, so that they do not cross there.
  void spread_ends(bool are_starts) {
    // By box, then by the place of the next vertex along the arrow.
    std::vector<std::map<int, std::vector<int*>>> ends(picture_.boxes.size());
    for (std::size_t i = 0; i < routes_.size(); ++i) {
      Arrow& arrow = picture_.arrows[i];
      const Row& route = routes_[i];
      const std::size_t next = arrow.is_back ? (are_starts ? route.back() : route.front())
                                             : route[are_starts ? 1 : route.size() - 2];
      // A turn is always the outermost.
      const std::size_t box = are_starts ? arrow.from : arrow.to;
      const int push = !arrow.is_back           ? 0
                       : x_of(next) > x_of(box) ? picture_.width
                                                : -picture_.width;
      ends[box][x_of(next) + push].push_back(are_starts ? &arrow.start_x : &arrow.end_x);
    }
    for (std::size_t box = 0; box < ends.size(); ++box) {
      const int count = static_cast<int>(ends[box].size());
      const int room = picture_.boxes[box].width - 2 * static_cast<int>(vertex_spacing);
      int rank = 0;
      for (const auto& [place, arrows] : ends[box]) {
        for (int* x : arrows) *x = x_of(box) + (2 * rank + 1 - count) * room / (2 * count + 2);
        ++rank;
      }
    }
  }

  static std::string at(int x, int y) { return std::to_string(x) + ' ' + std::to_string(y) + ' '; }
  static std::string curve(int x0, int y0, int x1, int y1, int bulge = 0) {
    const int middle = (y0 + y1) / 2 + bulge;
    return 'L' + at(x0, y0) + 'C' + at(x0, middle) + at(x1, middle) + at(x1, y1);
  }

  void draw_arrows() {
    spread_ends(true);
    spread_ends(false);
    for (std::size_t i = 0; i < routes_.size(); ++i) {
      Arrow& arrow = picture_.arrows[i];
      const Row& route = routes_[i];
      const Box& from = picture_.boxes[arrow.from];
      const auto band = [&](std::size_t vertex) { return bands_[vertices_[vertex].layer]; };
      const int end_y = band(arrow.to).first - 7;  // leaves room for the arrow's head
      arrow.path = 'M' + at(arrow.start_x, from.top + from.height);
      if (arrow.is_back) {
        const int bottom = band(arrow.from).second;
        arrow.path += curve(arrow.start_x, bottom, x_of(route.back()), bottom, turn_depth);
        for (std::size_t k = route.size() - 1; k > 0; --k)
          if (x_of(route[k]) != x_of(route[k - 1]))
            arrow.path += curve(x_of(route[k]), band(route[k]).first, x_of(route[k - 1]),
                                band(route[k - 1]).second);
        arrow.path += curve(x_of(route.front()), end_y, arrow.end_x, end_y, -turn_depth);
        continue;
      }
      for (std::size_t k = 1; k < route.size(); ++k) {
        const bool is_last = k + 1 == route.size();
        const int x0 = k == 1 ? arrow.start_x : x_of(route[k - 1]);
        const int x1 = is_last ? arrow.end_x : x_of(route[k]);
        if (x0 != x1 || is_last)
          arrow.path +=
              curve(x0, band(route[k - 1]).second, x1, is_last ? end_y : band(route[k]).first);
      }
    }
  }

  Picture& picture_;
  std::vector<Vertex> vertices_;  // the boxes, then the waypoints
  std::vector<Row> layers_;       // each from left to right
  std::vector<Row> routes_;       // by arrow
  std::map<std::tuple<std::size_t, bool, std::size_t>, std::size_t> waypoints_;
  std::vector<std::pair<int, int>> bands_;  // the top and the bottom of each layer
};

}  // namespace

void lay_out(Picture& picture) { Layout(picture).run(); }

}  // namespace fpcc::report
