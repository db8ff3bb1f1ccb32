// Orders a graph, finds its dominators, and splits nodes until every loop has one way in.
#include "producer/flow/reducible.hpp"

#include <algorithm>
#include <limits>
#include <unordered_map>
#include <utility>

namespace fpcc {
namespace {

constexpr std::size_t absent = std::numeric_limits<std::size_t>::max();

// A round unfolds one level of nesting in every loop, so only a tangle needs many.
constexpr std::size_t max_rounds = 100;

std::vector<std::size_t> postorder(const FlowGraph& graph) {
  std::vector<std::size_t> order;
  std::vector<bool> seen(graph.size());
  std::vector<std::pair<std::size_t, std::size_t>> path{{0, 0}};  // a node and its next edge
  seen[0] = true;
  while (!path.empty()) {
    const auto [node, edge] = path.back();
    if (edge == graph[node].successors.size()) {
      order.push_back(node);
      path.pop_back();
      continue;
    }
    ++path.back().second;
    const std::size_t next = graph[node].successors[edge];
    if (!seen[next]) path.emplace_back(next, 0);
    seen[next] = true;
  }
  return order;
}

FlowGraph in_reverse_postorder(FlowGraph graph) {
  std::vector<std::size_t> order = postorder(graph);
  std::ranges::reverse(order);
  std::vector<std::size_t> position(graph.size(), absent);
  for (std::size_t i = 0; i < order.size(); ++i) position[order[i]] = i;
  FlowGraph ordered(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    ordered[i].offset = graph[order[i]].offset;
    ordered[i].successors = std::move(graph[order[i]].successors);
    for (std::size_t& next : ordered[i].successors) {
      next = position[next];
      ordered[next].predecessors.push_back(i);
      if (next <= i) ordered[next].is_loop_head = true;
    }
  }
  return ordered;
}

// A tree that grows by leaves. Each node also points to a far ancestor, at skew-binary distances,
// so that an exit shared by a long chain of tests costs a logarithm for each of them.
class DominatorTree {
 public:
  void add_leaf(std::size_t parent) {
    const Links& near = nodes_[parent];
    const Links& far = nodes_[near.skip];
    const bool same_length = near.depth - far.depth == far.depth - nodes_[far.skip].depth;
    nodes_.push_back({parent, same_length ? far.skip : parent, near.depth + 1});
  }

  [[nodiscard]] std::size_t common_ancestor(std::size_t a, std::size_t b) const {
    if (nodes_[a].depth < nodes_[b].depth) std::swap(a, b);
    while (nodes_[a].depth > nodes_[b].depth)
      a = nodes_[nodes_[a].skip].depth >= nodes_[b].depth ? nodes_[a].skip : nodes_[a].parent;
    while (a != b) {
      const bool can_skip = nodes_[a].skip != nodes_[b].skip;
      a = can_skip ? nodes_[a].skip : nodes_[a].parent;
      b = can_skip ? nodes_[b].skip : nodes_[b].parent;
    }
    return a;
  }

 private:
  struct Links {
    std::size_t parent, skip, depth;
  };
  std::vector<Links> nodes_{{0, 0, 0}};
};

// Sets the dominators along forward edges, and returns the loop heads that a path can avoid. When
// there is none, the graph is reducible and its backward edges change no dominator.
std::vector<std::size_t> find_dominators(FlowGraph& graph) {
  DominatorTree tree;
  for (std::size_t node = 1; node < graph.size(); ++node) {
    std::size_t dominator = graph[node].predecessors.front();
    for (const std::size_t from : graph[node].predecessors)
      if (from < node) dominator = tree.common_ancestor(dominator, from);
    graph[node].dominator = dominator;
    tree.add_leaf(dominator);
  }
  std::vector<std::size_t> avoidable;
  for (std::size_t head = 0; head < graph.size(); ++head)
    if (std::ranges::any_of(graph[head].predecessors, [&](std::size_t from) {
          return from > head && tree.common_ancestor(from, head) != head;
        }))
      avoidable.push_back(head);
  return avoidable;
}

// Sends the edges that enter a loop beside its head to a copy, which leads to the head.
// `loop_of` has the head of each node's unfolded loop, and no place for the copies of this round.
void unfold(FlowGraph& graph, std::size_t head, std::vector<std::size_t>& loop_of) {
  std::vector<std::size_t> body{head};
  std::vector<std::size_t> outsiders;
  loop_of[head] = head;
  for (std::size_t i = 0; i < body.size(); ++i)
    for (const std::size_t from : graph[body[i]].predecessors) {
      if (from < head || from >= loop_of.size()) {
        if (body[i] != head) outsiders.push_back(from);
      } else if (loop_of[from] != head) {
        loop_of[from] = head;
        body.push_back(from);
      }
    }

  std::unordered_map<std::size_t, std::size_t> copies;
  while (!outsiders.empty()) {
    const std::size_t from = outsiders.back();
    outsiders.pop_back();
    for (std::size_t edge = 0; edge < graph[from].successors.size(); ++edge) {
      const std::size_t to = graph[from].successors[edge];
      if (to == head || to >= loop_of.size() || loop_of[to] != head) continue;
      const auto [copy, is_new] = copies.try_emplace(to, graph.size());
      graph[from].successors[edge] = copy->second;
      if (!is_new) continue;
      graph.push_back({.offset = graph[to].offset, .successors = graph[to].successors});
      for (const std::size_t next : graph[to].successors)
        graph[next].predecessors.push_back(copy->second);
      outsiders.push_back(copy->second);
    }
  }
}

}  // namespace

FlowGraph make_reducible(FlowGraph graph, std::size_t max_nodes) {
  for (std::size_t round = 0;; ++round) {
    graph = in_reverse_postorder(std::move(graph));
    const std::vector<std::size_t> avoidable = find_dominators(graph);
    if (avoidable.empty()) return graph;
    std::vector<std::size_t> loop_of(graph.size(), absent);
    for (const std::size_t head : avoidable) {
      if (loop_of[head] != absent) continue;
      unfold(graph, head, loop_of);
      if (graph.size() > max_nodes || round == max_rounds) throw TangledLoop{graph[head].offset};
    }
  }
}

}  // namespace fpcc
