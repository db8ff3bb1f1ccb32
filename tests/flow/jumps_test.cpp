// Indirect jumps and calls find their targets.
#include <doctest/doctest.h>

#include <algorithm>

#include "consumer/error.hpp"
#include "producer/assembler/assembler.hpp"
#include "producer/flow/flow_graph.hpp"

namespace fpcc {
namespace {

using Targets = std::vector<std::string>;

FlowGraph graph_of(const Program& program) {
  return build_flow_graph(program, program.module.entries.front());
}

// For each copy of the instruction labelled `jump`, the labels of its successors.
Targets targets_of_jump(const std::string& source) {
  const Program program = assemble("t.s", source);
  const FlowGraph graph = graph_of(program);
  Targets copies;
  for (const FlowNode& node : graph) {
    if (node.offset != program.labels.at("jump")) continue;
    std::string& names = copies.emplace_back();
    for (const auto& [name, offset] : program.labels)
      for (const std::size_t next : node.successors)
        if (graph[next].offset == offset) names += name;
  }
  std::ranges::sort(copies);
  return copies;
}

TEST_CASE("a label parameter is a target until its register changes") {
  CHECK(targets_of_jump(".entry f(r6 = a)\nNOP\na: NOP\njump: JMP r6") == Targets{"a"});
  CHECK(targets_of_jump(".entry f(r6 = a)\nNOP\na: ADD r6 := r6 + 1\njump: JMP r6") == Targets{""});
}

TEST_CASE("addresses are copied and joined") {
  CHECK(targets_of_jump(R"(.entry f()
      ADR r1 := a
      BEQ (r0 = 0) chosen
      ADR r1 := b
    chosen: MOV r2 := r1
    jump: JMP r2
    a: RET
    b: RET
    c: RET)") == Targets{"ab"});
}

TEST_CASE("an address that comes round a loop is found") {
  CHECK(targets_of_jump(R"(.entry f()
      ADR r1 := a
    jump: JMP r1
    a: ADR r1 := b
      BR jump
    b: RET)") == Targets{"ab"});
}

TEST_CASE("each copy of a subroutine returns to its own caller, through the stack") {
  const std::string source = R"(.entry f()
      CALL outer
    a: CALL outer
    b: TRAP
    outer: SUB r31 := r31 - 8
      STW m(r31 + 4) := r7
      CALL inner
      LDW r7 := m(r31 + 4)
      ADD r31 := r31 + 8
    jump: RET
    inner: STB m(r31 + WHERE) := r0
      RET)";
  CHECK(targets_of_jump(source + "\n.define WHERE = 3") == Targets{"a", "b"});
  CHECK(targets_of_jump(source + "\n.define WHERE = 7") == Targets{""});
}

TEST_CASE("a call through a register is copied too") {
  CHECK(targets_of_jump(R"(.entry f()
      ADR r1 := jump
      CALL r6, r1
    a: CALL r6, r1
    b: RET
    jump: JMP r6)") == Targets{"a", "b"});
}

TEST_CASE("a call to a procedure is stepped over, and keeps only the caller's frame") {
  const auto targets_after_call = [](const std::string& restore) {
    return targets_of_jump(R"(.entry f()
        ADR r1 := a
        STW m(r31 - 4) := r1
        STW m(r31 - 8) := r1
        SUB r31 := r31 - 4
        CALL f
        )" + restore + "\njump: JMP r1\na: RET");
  };
  CHECK(targets_after_call("LDW r1 := m(r31 + 0)") == Targets{"a"});
  CHECK(targets_after_call("LDW r1 := m(r31 - 4)") == Targets{""});
  CHECK(targets_after_call("NOP") == Targets{""});
}

TEST_CASE("recursion is refused at its line") {
  const Program program = assemble("t.s", ".entry f()\nCALL g\nRET\ng: NOP\n  CALL g\nRET");
  CHECK_THROWS_WITH_AS(graph_of(program),
                       "t.s:5: this call is recursive: declare what it calls with `.procedure`, "
                       "and call it with r7\n  CALL g",
                       Error);
}

TEST_CASE("calls that multiply without end are refused") {
  std::string source = ".entry f()\n";
  for (int level = 0; level < 30; ++level) {
    const std::string link = 'r' + std::to_string(level);
    const std::string name = "level" + std::to_string(level);
    source += "CALL " + link + ", " + name + "\nCALL " + link + ", " + name + '\n';
    source += "JMP r" + std::to_string(level == 0 ? 30 : level - 1) + '\n' + name + ":\n";
  }
  CHECK_THROWS_WITH_AS(graph_of(assemble("t.s", source + "JMP r29")),
                       doctest::Contains("too many chains of calls"), Error);
}

}  // namespace
}  // namespace fpcc
