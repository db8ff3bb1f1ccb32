// Times inference on filters, and on generated code at sizes a factor of ten apart.
#include <cstdio>
#include <ctime>
#include <string>

#include "producer/assembler/assembler.hpp"
#include "producer/filter/filter.hpp"
#include "producer/inference/inference.hpp"
#include "tests/inference/workloads.hpp"

namespace {

using namespace fpcc;
using namespace fpcc::inference::testing;

void measure(const std::string& name, const Program& program) {
  const Entry& entry = program.module.entries.front();
  const FlowGraph graph = build_flow_graph(program, entry);
  const std::clock_t start = std::clock();
  Guesses guesses;
  int rounds = 0;
  for (; rounds == 0 || std::clock() - start < CLOCKS_PER_SEC / 10; ++rounds)
    guesses = infer_invariants(program, entry, graph);
  const double milliseconds =
      1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / rounds;
  std::size_t facts = 0;
  for (const auto& at : guesses) facts += at.second.size();
  std::printf("%-28s %12zu %8zu %8zu %10.2f\n", name.c_str(), graph.size(), guesses.size(), facts,
              milliseconds);
}

void measure_filter(const std::string& name, const std::string& expression) {
  measure(name, filter_program(compile_for_link_type(expression, "EN10MB")));
}

}  // namespace

int main() {
  std::printf("%-28s %12s %8s %8s %10s\n", "", "instructions", "joins", "guesses", "CPU ms");
  measure_filter("filter: one port", "tcp port 22");
  measure_filter("filter: protochain", "ip6 protochain 6 or ip protochain 17");
  measure_filter("filter: hosts and ports",
                 repeated("(host 10.0.0.1@ and port 100@) or ", 12) + "arp");
  measure_filter("filter: payload bytes", repeated("tcp[(tcp[12] >> 2) + 1@] = 7 or ", 40) + "arp");
  for (const int count : {400, 4000}) {
    measure("chain of conditionals", assemble("chain.s", conditional_chain(count)));
    measure("sequence of loops", assemble("loops.s", loop_sequence(count)));
  }
  for (const int depth : {2, 4, 6, 20})
    measure("loops nested " + std::to_string(depth) + " deep",
            assemble("nest.s", loop_nest(depth)));
}
