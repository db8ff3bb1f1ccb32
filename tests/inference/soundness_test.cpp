// The sure facts hold on the stepper, for seeded random programs and for the sample loops.
#include <doctest/doctest.h>

#include <array>
#include <cstdlib>

#include "tests/inference/support.hpp"

namespace fpcc::inference::testing {
namespace {

// Random code works on r0 to r6. r9 and r10 are for addresses, and r11 keeps the buffer.
class Generator {
 public:
  explicit Generator(unsigned seed) : random_(seed) {
    text_ = pick({".entry f(r11 p: u8[n], r1 n: u32, r2 k: i32)\n",
                  ".entry f(r11 p: u8[n * k], r1 n: u32, r2 k: u32)\n"});
    text_ += "  stack 32\nSUB r31 := r31 - 32\nMOV r0 := r11\n";
    for (const char* reg : {"r3", "r4", "r5"}) line({"MOV ", reg, " := ", small()});
    for (const char* offset : {"0", "8"})
      line({"STW m(r31 + ", offset, ") := ", reg(), "\nLDW r9 := m(r31 + ", offset, ")"});
    statements(0);
    statements(0);
    text_ +=
        "RET\n.constants\ntable:\n.byte 1, 3, 0, 2, 7, 5, 200, 4, 9, 0, 0, 0\n.data\ncount:\n.zero "
        "12\n";
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  using Words = std::initializer_list<std::string>;

  std::string below(unsigned limit) { return std::to_string(random_() % limit); }
  std::string pick(Words choices) { return choices.begin()[random_() % choices.size()]; }
  std::string reg() { return "r" + below(7); }
  std::string small() { return pick({"0", "1", "1", "2", "3", "4", "7", "16"}); }
  std::string operand() { return random_() % 2 == 0 ? reg() : small(); }
  std::string label() { return "l" + std::to_string(labels_++); }

  void line(Words words) {
    for (const std::string& word : words) text_ += word;
    text_ += '\n';
  }

  void branch(const std::string& left, const std::string& target) {
    const Operation& row =
        operation(static_cast<Opcode>(static_cast<unsigned>(Opcode::beq) + random_() % 6));
    line({std::string(row.mnemonic), " (", left, std::string(row.symbol), operand(), ") ", target});
  }

  void compute() {
    const Operation& row =
        operation(static_cast<Opcode>(1 + random_() % (random_() % 2 == 0 ? 9 : 30)));
    line(
        {std::string(row.mnemonic), " ", reg(), " := ", reg(), std::string(row.symbol), operand()});
  }

  void access() {
    std::string place = "r31 + " + pick({"0", "4", "8", "24", "6"});
    const auto kind = random_() % 8;
    if (kind < 3) line({"AND r9 := ", reg(), " & ", pick({"3", "7", "4"})});
    if (kind == 1 || kind == 2) line({"ADRB r10 := ", kind == 1 ? "table" : "count"});
    if (kind < 3) line({"ADDW r10 := r9 + ", kind == 0 ? "r31" : "r10"});
    if (kind == 3) line({"ADRB r10 := count"});
    if (kind <= 3) place = "r10 + 0";
    if (kind == 1 || random_() % 2 == 0)
      line({pick({"LDW", "LDW", "LDW", "LDB", "LDSB", "LDSH"}), " ", reg(), " := m(", place, ")"});
    else
      line({pick({"STW", "STW", "STB"}), " m(", place, ") := ", reg()});
  }

  void conditional(int depth) {
    const std::string otherwise = label();
    const std::string end = label();
    branch(reg(), otherwise);
    statements(depth + 1);
    line({"BR ", end, "\n", otherwise, ":"});
    if (random_() % 2 == 0) statements(depth + 1);
    line({end, ":"});
  }

  void loop(int depth) {
    const std::string head = label();
    const std::string end = label();
    const std::string counter = reg();
    const bool tests_first = random_() % 2 == 0;
    if (random_() % 2 == 0) line({"MOV ", counter, " := ", operand()});
    line({head, ":"});
    if (tests_first) branch(counter, end);
    statements(depth + 1);
    line({pick({"ADDW", "ADD", "ADDS"}), " ", counter, " := ", counter, " + ",
          pick({"1", "1", "4"})});
    if (tests_first)
      line({"BR ", head});
    else
      branch(counter, head);
    line({end, ":"});
  }

  void statements(int depth) {
    for (auto count = 1 + random_() % 3; count > 0; --count) {
      const std::string target = reg();
      switch (random_() % (depth < 3 ? 10 : 7)) {
        case 0:
          line({"MOV ", target,
                " := ", random_() % 4 == 0 ? std::to_string(awkward_word(random_)) : operand()});
          break;
        case 1: line({"SUBW ", target, " := ", target, " - ", operand()}); break;
        case 2: line({"ADDW ", target, " := ", target, " + ", operand()}); break;
        case 3:
        case 4: access(); break;
        case 5:
        case 6: compute(); break;
        case 7:
        case 8: conditional(depth); break;
        default: loop(depth);
      }
    }
  }

  std::mt19937 random_;
  std::string text_;
  int labels_ = 0;
};

std::size_t check_runs(const Subject& subject, const AnalysisOptions& options, unsigned seed,
                       int runs) {
  const Analysis analysis = analyse(subject.lowered.routine, options);
  std::mt19937 random(seed);
  std::size_t checked = 0;
  for (int run = 0; run < runs; ++run) checked += check_against_run(subject, analysis, random);
  return checked;
}

TEST_CASE("sure facts hold in runs of random programs") {
  const char* wanted = std::getenv("FPCC_INFERENCE_PROGRAMS");
  const auto programs = static_cast<unsigned>(wanted == nullptr ? 120 : std::stoul(wanted));
  const std::array<AnalysisOptions, 4> options{
      {{.initial_work = 3'000'000},
       {.initial_work = 3'000'000},
       {.relational = false},
       {.initial_work = 20'000, .work_per_statement = 500}}};
  std::size_t checked = 0;
  for (unsigned seed = 0; seed < programs; ++seed) {
    const Generator generator(seed);
    INFO("seed ", seed, "\n", generator.text());
    checked += check_runs(Subject(generator.text(), seed % 3 != 0), options.at(seed % 4), seed, 8);
  }
  CHECK(checked > 100 * programs);
}

TEST_CASE("sure facts hold in runs of the sample loops, in both domains") {
  for (const auto& path : loop_sources()) {
    INFO(path.filename().string());
    const Subject subject(read_source(path));
    CHECK(check_runs(subject, {}, 6, 20) + check_runs(subject, {.relational = false}, 7, 10) > 0);
  }
}

}  // namespace
}  // namespace fpcc::inference::testing
