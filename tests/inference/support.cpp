// Concrete runs that follow the flow graph, and the meaning of a formula in one of their states.
#include "tests/inference/support.hpp"

#include <doctest/doctest.h>

#include <array>

#include "consumer/io/files.hpp"
#include "consumer/io/source_syntax.hpp"
#include "machine/stepper.hpp"
#include "producer/assembler/assembler.hpp"
#include "producer/inference/numeric/words.hpp"

namespace fpcc::inference::testing {
namespace {

constexpr std::size_t max_steps = 600;
constexpr Word stack_top = 0x800000;
constexpr Word stack_size = 256;
constexpr Wide max_buffer = 4096;

class Run {
 public:
  Run(const Program& program, const Entry& entry, std::mt19937& random) : random_(random) {
    for (const Segment& segment : program.module.segments) {
      const std::uint64_t low = 4 * std::uint64_t{segment.base};
      const std::uint64_t high = low + 4 * std::uint64_t{segment.size};
      memory_.map(low, high);
      memory_.load_words(segment.base, segment.words);
      (segment.region == Region::code ? permissions_.executable : permissions_.readable)
          .add(low, high);
      if (segment.region == Region::data) permissions_.writable.add(low, high);
    }
    provide(stack_top - stack_size, stack_size);
    for (int attempt = 0; attempt < 1000 && !is_ready; ++attempt)
      is_ready = choose_arguments(entry.signature);
    state.pc = entry.address;
  }

  bool step() {
    return run_stepper(state, memory_, permissions_, nullptr, 1).ending == Ending::out_of_fuel;
  }

  // A condition is 1 or 0.
  [[nodiscard]] Wide value(const Formula& formula) const {
    std::array<Wide, 2> operands{};
    for (std::size_t i = 0; i < formula.operands.size(); ++i)
      operands.at(i) = value(formula.operands[i]);
    const auto [a, b] = operands;
    switch (formula.kind) {
      case Formula::number: return formula.value;
      case Formula::slot: return slot(static_cast<std::size_t>(formula.value));
      case Formula::extended: return a < formula.value ? a : a - Wide{2} * formula.value;
      case Formula::element:
        return memory_.read(static_cast<Word>(a), static_cast<Word>(formula.value));
      case Formula::plus: return a + b;
      case Formula::minus: return a - b;
      case Formula::times: return a * b;
      case Formula::quotient: return floor_divide(a, b);
      case Formula::remainder: return a - b * floor_divide(a, b);
      case Formula::always: return 1;
      case Formula::at_most: return a <= b ? 1 : 0;
      case Formula::same: return a == b ? 1 : 0;
      case Formula::conjunction: return a & b;
      case Formula::disjunction: return a | b;
      case Formula::negation: return 1 - a;
      default: throw std::logic_error("not a formula that inference writes");
    }
  }

  MachineState state;
  bool is_ready = false;

 private:
  [[nodiscard]] Word slot(std::size_t index) const {
    if (index == base_slot) return image_start / 4;
    return index < current_slots ? at_entry_.at(index) : state.registers.at(index - current_slots);
  }

  void provide(std::uint64_t low, std::uint64_t size) {
    memory_.map(low, low + size);
    permissions_.readable.add(low, low + size);
    permissions_.writable.add(low, low + size);
    for (std::uint64_t i = 0; i < size; ++i)
      memory_.write(low + i, 1, static_cast<Word>(random_() % 4 == 0 ? random_() : random_() % 11));
  }

  bool choose_arguments(const Signature& signature) {
    for (Word& word : at_entry_) word = awkward_word(random_);
    at_entry_[return_register] = exit_address;
    at_entry_[allocation_register] = heap_floor / 4;
    at_entry_[stack_register] = stack_top;
    std::vector<std::pair<Word, Word>> buffers;
    for (const Parameter& parameter : signature.parameters) {
      if (parameter.kind != Parameter::buffer) continue;
      const Wide size = std::max<Wide>(parameter.size * value(parameter.detail), 0);
      if (size > max_buffer) return false;
      // Near the bottom, across the sign boundary, or near the top of the argument area.
      const std::array<Word, 3> places{arguments_start, 0x7ffffff0, arguments_end - 0x100000};
      at_entry_[parameter.reg] = places.at(random_() % 3) + 0x2001 * parameter.reg;
      buffers.emplace_back(at_entry_[parameter.reg], size);
    }
    if (value(signature.precondition) == 0) return false;
    for (const auto& [start, size] : buffers) provide(start, size);
    state.registers = at_entry_;
    return true;
  }

  std::mt19937& random_;
  GuestMemory memory_;
  Permissions permissions_;
  Registers at_entry_{};
};

}  // namespace

Subject::Subject(const std::string& source, bool observes_everything)
    : program(assemble("test.s", source)),
      graph(build_flow_graph(program, entry())),
      lowered(lower(program, entry(), graph)) {
  if (!observes_everything) return;
  std::vector<Variable>& observed = lowered.routine.always_observed;
  for (Word reg = 0; reg < 12; ++reg) observed.push_back(current_variable(reg));
  for (const std::vector<Cell>& area : lowered.routine.areas)
    for (const Cell& cell : area) observed.push_back(cell.variable);
}

std::size_t Subject::block_at(const std::string& label) const {
  for (std::size_t block = 1; block < lowered.nodes.size(); ++block)
    if (graph[lowered.nodes[block]].offset == program.labels.at(label)) return block;
  throw std::logic_error("no block starts at " + label);
}

std::string Subject::print(const Formula& condition) const {
  SlotNames names{{base_slot, "base"}};
  for (Word reg = 0; reg < register_count; ++reg) {
    names[reg] = "entry_r" + std::to_string(reg);
    names[current_slots + reg] = "r" + std::to_string(reg);
  }
  for (const Parameter& parameter : entry().signature.parameters)
    names[parameter.reg] = parameter.name;
  return print_formula(lowered.in_slots(condition), names);
}

std::vector<std::string> Subject::print(const std::vector<Formula>& conditions) const {
  std::vector<std::string> texts;
  for (const Formula& condition : conditions) texts.push_back(print(condition));
  return texts;
}

std::vector<std::filesystem::path> loop_sources() {
  std::vector<std::filesystem::path> paths;
  for (const auto& file :
       std::filesystem::directory_iterator(FPCC_SOURCE_DIR "/tests/inference/loops"))
    paths.push_back(file.path());
  std::ranges::sort(paths);
  return paths;
}

std::string read_source(const std::filesystem::path& path) { return read_file(path, 1 << 20); }

Word awkward_word(std::mt19937& random) {
  const auto near = static_cast<Word>(random() % 7) - 3;
  switch (random() % 8) {
    case 0: return static_cast<Word>(random());
    case 1: return near;
    case 2: return near + 0x80000000;
    case 3: return static_cast<Word>(random() % 300);
    default: return static_cast<Word>(random() % 20);
  }
}

std::size_t check_against_run(const Subject& subject, const Analysis& analysis,
                              std::mt19937& random) {
  std::map<std::size_t, const Findings*> at_node;
  for (const auto& [block, findings] : analysis.findings)
    at_node[subject.lowered.nodes[block]] = &findings;
  Run run(subject.program, subject.entry(), random);
  REQUIRE(run.is_ready);
  std::size_t checked = 0;
  for (std::size_t node = 0, steps = 0; steps < max_steps; ++steps) {
    if (const auto found = at_node.find(node); found != at_node.end()) {
      for (const Formula& fact : found->second->sure) {
        ++checked;
        if (run.value(subject.lowered.in_slots(fact)) == 0)
          FAIL("false at offset ", subject.graph[node].offset, ": ", subject.print(fact));
      }
    }
    if (!run.step()) break;
    const std::vector<std::size_t>& successors = subject.graph[node].successors;
    const auto next =
        std::ranges::find(successors, run.state.pc - Number{image_start / 4},
                          [&](std::size_t each) { return subject.graph[each].offset; });
    if (next == successors.end()) break;
    node = *next;
  }
  return checked;
}

}  // namespace fpcc::inference::testing
