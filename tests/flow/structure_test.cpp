// The promises of flow_graph.hpp, on random and on very long code.
#include <doctest/doctest.h>

#include <algorithm>
#include <random>
#include <set>

#include "consumer/error.hpp"
#include "machine/instruction.hpp"
#include "producer/flow/flow_graph.hpp"

namespace fpcc {
namespace {

Word branch_by(int distance) {
  return encode({.opcode = Opcode::beq, .a = 1, .b = 2, .number = distance}).value_or(0);
}
Word jump_by(int distance) {
  return encode({.opcode = Opcode::br, .number = distance}).value_or(0);
}
Word call_by(int distance) {
  return encode({.opcode = Opcode::call, .a = 6, .number = distance}).value_or(0);
}
Word jump_to(std::uint8_t r) { return encode({.opcode = Opcode::jmp, .b = r}).value_or(0); }

FlowGraph graph_of(const std::vector<Word>& code) {
  Program program{.source_name = "test.s"};
  program.module.segments = {{Region::code, image_start / 4, static_cast<Word>(code.size()), code}};
  return build_flow_graph(program, {.address = image_start / 4});
}

std::vector<bool> reached_without(const FlowGraph& graph, std::size_t removed) {
  std::vector<bool> reached(graph.size());
  for (std::vector<std::size_t> pending{0}; !pending.empty();) {
    const std::size_t node = pending.back();
    pending.pop_back();
    if (node == removed || reached[node]) continue;
    reached[node] = true;
    pending.insert(pending.end(), graph[node].successors.begin(), graph[node].successors.end());
  }
  return reached;
}

// Compares with the definitions, in quadratic time.
void check_structure(const FlowGraph& graph) {
  std::vector<std::vector<bool>> avoids;
  std::vector<std::vector<std::size_t>> predecessors(graph.size());
  for (std::size_t node = 0; node < graph.size(); ++node) {
    avoids.push_back(reached_without(graph, node));
    for (const std::size_t next : graph[node].successors) predecessors[next].push_back(node);
  }
  REQUIRE(std::ranges::count(reached_without(graph, graph.size()), false) == 0);
  for (std::size_t node = 0; node < graph.size(); ++node) {
    REQUIRE(std::ranges::is_permutation(graph[node].predecessors, predecessors[node]));
    bool closes_loop = false;
    for (const std::size_t from : predecessors[node]) {
      if (from < node) continue;
      closes_loop = true;
      REQUIRE_FALSE(avoids[node][from]);
    }
    REQUIRE(graph[node].is_loop_head == closes_loop);
    std::size_t nearest = 0;
    for (std::size_t other = 0; other < graph.size(); ++other)
      if (other != node && !avoids[other][node]) nearest = other;
    REQUIRE(graph[node].dominator == nearest);
  }
}

void check_edges(const FlowGraph& graph, const std::vector<Word>& code) {
  for (const FlowNode& node : graph) {
    std::vector<std::int64_t> expected;
    if (node.offset >= 0 && node.offset < std::ssize(code)) {
      const Instruction instruction = decode(code[static_cast<std::size_t>(node.offset)]);
      if (instruction.opcode != Opcode::jmp) expected.push_back(node.offset + instruction.number);
      if (instruction.opcode == Opcode::beq) expected.push_back(node.offset + 1);
    }
    std::vector<std::int64_t> listed;
    for (const std::size_t next : node.successors) listed.push_back(graph[next].offset);
    REQUIRE(listed == expected);
  }
}

TEST_CASE("random jumps give a reducible graph with the same paths") {
  std::mt19937 random(1);
  int unfolded = 0;
  for (int round = 0; round < 600; ++round) {
    const int size = 2 + round % 13;
    std::vector<Word> code;
    for (int at = 0; at < size; ++at) {
      const int distance = std::uniform_int_distribution(-1, size)(random) - at;
      const auto kind = random() % 12;
      code.push_back(kind == 0 ? jump_to(7) : kind == 1 ? jump_by(distance) : branch_by(distance));
    }
    CAPTURE(round);
    const FlowGraph graph = graph_of(code);
    REQUIRE(graph[0].offset == 0);
    check_edges(graph, code);
    check_structure(graph);
    std::set<std::int64_t> offsets;
    for (const FlowNode& node : graph) offsets.insert(node.offset);
    if (offsets.size() < graph.size()) ++unfolded;
  }
  CHECK(unfolded > 50);
}

TEST_CASE("a long chain of tests can share one exit") {
  constexpr int tests = 50'000;
  std::vector<Word> code;
  for (int i = 0; i < tests; ++i)
    code.insert(code.end(), {branch_by(2), jump_by(2 * (tests - i) - 1)});
  code.push_back(jump_to(7));
  const FlowGraph graph = graph_of(code);
  REQUIRE(graph.size() == code.size());
  CHECK(graph.back().predecessors.size() == tests + 1);
  CHECK(graph.back().dominator == 0);
}

TEST_CASE("a long chain of loops with two ways in grows by a constant factor") {
  constexpr std::size_t loops = 30'000;
  std::vector<Word> code;
  for (std::size_t i = 0; i < loops; ++i)
    code.insert(code.end(), {branch_by(2), branch_by(2), branch_by(-1)});
  code.push_back(jump_to(7));
  CHECK(graph_of(code).size() == code.size() + loops);
}

TEST_CASE("a long chain of optional calls has one copy and one return for each") {
  constexpr int calls = 30'000;
  std::vector<Word> code;
  for (int i = 0; i < calls; ++i) code.insert(code.end(), {branch_by(2), call_by(2 * (calls - i))});
  code.insert(code.end(), {jump_to(7), jump_to(6)});
  const FlowGraph graph = graph_of(code);
  CHECK(graph.size() == 3 * calls + 1);
  CHECK(std::ranges::all_of(graph, [&](const FlowNode& node) {
    return node.offset != std::ssize(code) - 1 || node.successors.size() == 1;
  }));
}

TEST_CASE("a tangle of loops is refused") {
  std::mt19937 random(2);
  constexpr int size = 2000;
  std::vector<Word> code;
  for (int at = 0; at < size; ++at)
    code.push_back(branch_by(std::uniform_int_distribution(0, size)(random) - at));
  CHECK_THROWS_WITH_AS(graph_of(code), doctest::Contains("entered at too many places"), Error);
}

}  // namespace
}  // namespace fpcc
