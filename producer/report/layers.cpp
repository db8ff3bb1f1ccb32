// Layers are ordered by barycentres. Vertices then join into upright columns, much as in the method
// of Brandes and Koepf, so that long arrows and chains of boxes come out straight.
#include "producer/report/layers.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace fpcc::report {
namespace {

constexpr int ordering_rounds = 8;
constexpr int settling_rounds = 12;
constexpr double nudge = 0.01;  // breaks ties so that loops turn back on the right

class Arranger {
 public:
  Arranger(std::vector<Vertex>& vertices, std::vector<Row>& layers)
      : vertices_(vertices), layers_(layers), column_of_(vertices.size()) {}

  void run() {
    order();
    for (const Row& row : layers_) number(row);
    for (const Row& row : layers_) join_columns(row);
    for (const Row& row : layers_) keep_apart(row);
    const Row sequence = pack();
    for (int round = 0; round < settling_rounds; ++round)
      for (std::size_t i = 0; i < sequence.size(); ++i)
        settle(columns_[sequence[round % 2 == 0 ? sequence.size() - 1 - i : i]]);
    for (std::size_t i = 0; i < vertices_.size(); ++i) vertices_[i].x = columns_[column_of_[i]].x;
  }

 private:
  struct Neighbour {
    std::size_t column;
    double distance;  // the least
  };
  struct Column {
    Row members{};
    std::vector<Neighbour> left{};
    std::vector<Neighbour> right{};
    double x = 0;
  };

  // Until the columns are placed, x is the position in the layer, counted from its middle.
  void number(const Row& row) {
    double x = -static_cast<double>(row.size()) / 2;
    for (const std::size_t each : row) vertices_[each].x = x++;
  }

  [[nodiscard]] double barycentre(const Vertex& vertex, bool is_downward) const {
    const Row& behind = is_downward ? vertex.above : vertex.below;
    if (behind.empty() && vertex.beside != no_vertex)
      return barycentre(vertices_[vertex.beside], is_downward) + nudge / 2;
    double sum = 0;
    for (const std::size_t each : behind) sum += vertices_[each].x;
    return (behind.empty() ? vertex.x : sum / static_cast<double>(behind.size())) +
           (vertex.turns_back ? nudge : 0);
  }

  void sort_layers(bool is_downward) {
    std::vector<double> keys(vertices_.size());
    for (std::size_t i = 0; i < layers_.size(); ++i) {
      Row& row = layers_[is_downward ? i : layers_.size() - 1 - i];
      for (const std::size_t each : row) keys[each] = barycentre(vertices_[each], is_downward);
      std::ranges::stable_sort(row, {}, [&](std::size_t each) { return keys[each]; });
      number(row);
    }
  }

  // A turn counts as crossing whatever lies between its two ends.
  [[nodiscard]] std::size_t crossings() const {
    std::size_t count = 0;
    for (const Row& row : layers_) {
      std::vector<double> ends;  // in order
      for (const std::size_t upper : row) {
        const Vertex& vertex = vertices_[upper];
        for (const std::size_t lower : vertex.below)
          count += static_cast<std::size_t>(ends.end() -
                                            std::ranges::upper_bound(ends, vertices_[lower].x));
        for (const std::size_t lower : vertex.below)
          ends.insert(std::ranges::upper_bound(ends, vertices_[lower].x), vertices_[lower].x);
        if (vertex.beside != no_vertex)
          count += static_cast<std::size_t>(
              std::abs(std::ranges::find(row, upper) - std::ranges::find(row, vertex.beside)) - 1);
      }
    }
    return count;
  }

  void order() {
    std::vector<Row> best = layers_;
    std::size_t fewest = SIZE_MAX;
    for (int round = 0; round < ordering_rounds && fewest > 0; ++round) {
      sort_layers(round % 2 == 0);
      if (const std::size_t count = crossings(); count < fewest) {
        fewest = count;
        best = layers_;
      }
    }
    layers_ = std::move(best);
  }

  // Links to the layer above stand upright if they cross none that do: first those of long arrows,
  // then those between boxes, and of these first the ones to a box that leads on.
  void join_columns(const Row& row) {
    std::vector<std::tuple<int, std::size_t, std::size_t>> links;
    for (const std::size_t lower : row) {
      for (const std::size_t upper : vertices_[lower].above) {
        const Vertex& vertex = vertices_[lower];
        const bool are_alike = (vertices_[upper].width == 0) == (vertex.width == 0);
        const bool leads_on = vertex.turns_back || !vertex.below.empty();
        links.emplace_back(!are_alike ? 3 : vertex.width == 0 ? 0 : leads_on ? 1 : 2, lower, upper);
      }
      column_of_[lower] = no_vertex;
    }
    std::ranges::sort(links);
    std::vector<std::pair<double, double>> upright;
    for (const auto& [priority, lower, upper] : links) {
      const std::pair ends{vertices_[upper].x, vertices_[lower].x};
      const auto is_clear = [&](const std::pair<double, double>& other) {
        return (other.first - ends.first) * (other.second - ends.second) > 0;
      };
      if (!std::ranges::all_of(upright, is_clear)) continue;
      upright.push_back(ends);
      column_of_[lower] = column_of_[upper];
    }
    for (const std::size_t each : row) {
      if (column_of_[each] == no_vertex) {
        column_of_[each] = columns_.size();
        columns_.emplace_back();
      }
      columns_[column_of_[each]].members.push_back(each);
    }
  }

  void keep_apart(const Row& row) {
    for (std::size_t i = 1; i < row.size(); ++i) {
      const double distance =
          (vertices_[row[i - 1]].width + vertices_[row[i]].width) / 2 + vertex_spacing;
      columns_[column_of_[row[i - 1]]].right.push_back({column_of_[row[i]], distance});
      columns_[column_of_[row[i]]].left.push_back({column_of_[row[i - 1]], distance});
    }
  }

  // As far left as they go. Gives the columns from left to right.
  Row pack() {
    Row waiting;
    Row ready;
    for (const Column& column : columns_) {
      if (column.left.empty()) ready.push_back(waiting.size());
      waiting.push_back(column.left.size());
    }
    for (std::size_t i = 0; i < ready.size(); ++i) {
      for (const auto& [next, distance] : columns_[ready[i]].right) {
        columns_[next].x = std::max(columns_[next].x, columns_[ready[i]].x + distance);
        if (--waiting[next] == 0) ready.push_back(next);
      }
    }
    return ready;
  }

  // Towards the median of what it is linked to, as far as there is room.
  void settle(Column& column) {
    std::vector<double> pulls;
    const auto pull = [&](std::size_t other) {
      if (other != no_vertex && &columns_[column_of_[other]] != &column)
        pulls.push_back(columns_[column_of_[other]].x);
    };
    for (const std::size_t member : column.members) {
      std::ranges::for_each(vertices_[member].above, pull);
      std::ranges::for_each(vertices_[member].below, pull);
      pull(vertices_[member].beside);
    }
    if (pulls.empty()) return;
    std::ranges::sort(pulls);
    column.x = (pulls[pulls.size() / 2] + pulls[(pulls.size() - 1) / 2]) / 2;
    for (const auto& [other, distance] : column.left)
      column.x = std::max(column.x, columns_[other].x + distance);
    for (const auto& [other, distance] : column.right)
      column.x = std::min(column.x, columns_[other].x - distance);
  }

  std::vector<Vertex>& vertices_;
  std::vector<Row>& layers_;
  std::vector<Column> columns_;
  Row column_of_;  // by vertex
};

}  // namespace

void arrange(std::vector<Vertex>& vertices, std::vector<Row>& layers) {
  Arranger(vertices, layers).run();
}

}  // namespace fpcc::report
