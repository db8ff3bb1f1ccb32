// Writes the assembly for a BPF program, with each instruction beside the one that it came from.
//
// r0 is the packet, r1 its captured length and r2 its wire length. r3 is A, r4 is X, r5 a
// temporary, r6 the address of byte X, and r9 to r24 are the scratch words.
#include <algorithm>
#include <map>
#include <utility>

#include "consumer/io/text.hpp"
#include "producer/filter/filter.hpp"
#include "producer/filter/steps.hpp"

namespace fpcc {
namespace {

using namespace bpf;

constexpr std::uint64_t highest_immediate = 0xffff;
constexpr std::uint64_t highest_offset = 0x7fff;
constexpr std::uint64_t highest_compared = 31;
constexpr std::size_t comment_column = 34;

std::string register_of(Variable variable) {
  if (variable >= first_scratch) return 'r' + std::to_string(9 + variable - first_scratch);
  return variable == accumulator ? "r3" : variable == index_register ? "r4" : "r2";
}

std::string number(std::uint64_t value) {
  return value < 256 ? std::to_string(value) : hexadecimal(value);
}

// Bits of k above a reversed half stay where they are: no half has them, in either order.
Word constant_of(const Step& step) {
  const Word reversed = __builtin_bswap32(step.k);
  if (step.reversed_width == 2) return (step.k & 0xffff0000) | reversed >> 16;
  return step.reversed_width == 4 ? reversed : step.k;
}

struct Notation {
  std::string mnemonic;
  std::string symbol;
};

class Writer {
 public:
  Writer(const std::vector<bpf_insn>& code, Steps steps)
      : code_(code), steps_(std::move(steps)), reject_(steps_.size()), edges_into_(reject_ + 1) {
    find_destinations();
    count_edges();
  }

  std::string write() {
    for (Variable variable = 0; variable < variable_count; ++variable)
      if (variable != wire_length && (steps_[0].live & only(variable)) != 0)
        emit("MOV " + register_of(variable) + " := 0");
    following_ = written_from(0);
    go_to(destinations_[0]);
    for (std::size_t at = following_; at < reject_; at = following_) {
      following_ = written_from(at + 1);
      write_step(at);
    }
    if (edges_into_[reject_] > 0 || is_named_[reject_]) {
      labels_[lines_.size()] = reject_;
      emit("MOV r0 := 0");
      emit("RET");
    }

    std::string text =
        ".entry filter(r0 packet: const u8[captured], r1 captured: u32, r2 wire: u32)"
        " -> (r0 verdict: u32)\n";
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      if (labels_.contains(i) && is_named_[labels_[i]]) text += label(labels_[i]) + ":\n";
      text += lines_[i] + '\n';
    }
    return text;
  }

 private:
  // Where control really goes: past the steps that need no code, and to one place for rejection.
  void find_destinations() {
    destinations_.resize(steps_.size());
    for (std::size_t at = steps_.size(); at-- > 0;) {
      const Step& step = steps_[at];
      const bool is_empty = step.kind == Step::skip && step.next > at && !step.needs_divisor &&
                            step.tests.absolute == 0 && step.tests.indexed == 0;
      destinations_[at] = step.rejects() ? reject_ : is_empty ? destinations_[step.next] : at;
    }
  }

  void count_edges() {
    for (std::vector<std::size_t> pending{0}; !pending.empty();) {
      const std::size_t at = destinations_[pending.back()];
      pending.pop_back();
      if (edges_into_[at]++ > 0 || at == reject_) continue;
      for (const std::size_t next : steps_[at].successors()) pending.push_back(next);
    }
  }

  [[nodiscard]] std::size_t written_from(std::size_t at) const {
    while (at < reject_ && edges_into_[at] == 0) ++at;
    return at;
  }

  std::string label(std::size_t at) {
    is_named_[at] = true;
    return at == reject_ ? "reject" : "at_" + std::to_string(at);
  }

  void emit(const std::string& instruction) {
    std::string& line = lines_.emplace_back("  " + instruction);
    if (comment_.empty()) return;
    line.resize(std::max(line.size() + 1, comment_column), ' ');
    line += "# " + std::exchange(comment_, {});
  }

  void go_to(std::size_t at) {
    if (at != following_) emit("BR " + label(at));
  }

  // An immediate where it fits, else the temporary.
  std::string operand(std::uint64_t value, std::uint64_t highest) {
    if (value <= highest) return number(value);
    emit("MOV r5 := " + number(value));
    return "r5";
  }

  std::string operand(const Step& step, std::uint64_t highest) {
    return step.source ? register_of(*step.source) : operand(constant_of(step), highest);
  }

  void reject_if(const std::string& test) { emit(test + ' ' + label(reject_)); }

  void write_tests(const Step& step) {
    if (step.tests.absolute > 0)
      reject_if("BLT (r1 < " + operand(step.tests.absolute, highest_compared + 1) + ')');
    if (step.tests.indexed == 1) {
      reject_if("BGE (r4 >= r1)");
    } else if (step.tests.indexed > 1) {
      // An overflow would stop the machine. Below the captured length there is none.
      if (step.highest_index + step.tests.indexed > highest_word) reject_if("BGT (r4 > r1)");
      emit("ADD r5 := r4 + " + operand(step.tests.indexed, highest_immediate));
      reject_if("BGT (r5 > r1)");
    }
    if (step.needs_divisor) reject_if("BEQ (r4 = 0)");
  }

  void write_load(const Step& step, bool& has_pointer) {
    std::string base = step.is_indexed ? "r6" : "r0";
    if (step.is_indexed && !std::exchange(has_pointer, true)) emit("ADD r6 := r0 + r4");
    Word offset = step.k;
    if (offset > highest_offset) {
      emit("ADD r5 := " + base + " + " + operand(std::exchange(offset, 0), highest_immediate));
      base = "r5";
    }
    const std::string mnemonic = step.width == 1 ? "LDB " : step.width == 2 ? "LDH " : "LDW ";
    emit(mnemonic + register_of(step.target) + " := m(" + base + " + " + number(offset) + ')');
    if (step.width > 1 && step.reversed_width == 0)
      emit("SWAP r3 := r3, " + number(32 - 8 * step.width));
    if (step.kind == Step::header_length) {
      emit("AND r4 := r4 & 15");
      emit("SHL r4 := r4 << 2");
    }
  }

  void write_computation(const Step& step) {
    static const std::map<unsigned, Notation> notations{
        {BPF_ADD, {"ADDW", "+"}}, {BPF_SUB, {"SUBW", "-"}}, {BPF_MUL, {"MULW", "*"}},
        {BPF_DIV, {"DIVU", "/"}}, {BPF_MOD, {"REMU", "%"}}, {BPF_AND, {"AND", "&"}},
        {BPF_OR, {"OR", "|"}},    {BPF_XOR, {"XOR", "^"}},  {BPF_LSH, {"SHL", "<<"}},
        {BPF_RSH, {"SHR", ">>"}}};
    if (step.operation == BPF_NEG) {
      emit("MOV r5 := 0");
      return emit("SUBW r3 := r5 - r3");
    }
    const auto& [mnemonic, symbol] = notations.at(step.operation);
    emit(mnemonic + " r3 := r3 " + symbol + ' ' + operand(step, highest_immediate));
    // The machine takes a count modulo 32, where BPF shifts everything out.
    const bool shifts = step.operation == BPF_LSH || step.operation == BPF_RSH;
    if (shifts && step.source && step.highest_index >= 32) {
      emit("SLTU r5 := r4 < 32");
      emit("KEEP r3 := r3, r5");
    }
  }

  void write_branch(const Step& step) {
    // Each test, and its opposite.
    static const std::map<unsigned, std::pair<Notation, Notation>> notations{
        {BPF_JEQ, {{"BEQ", "="}, {"BNE", "!="}}},
        {BPF_JSET, {{"BNE", "!="}, {"BEQ", "="}}},
        {BPF_JGT, {{"BGT", ">"}, {"BLE", "<="}}},
        {BPF_JGE, {{"BGE", ">="}, {"BLT", "<"}}}};
    std::size_t taken = destinations_[step.taken];
    std::size_t next = destinations_[step.next];
    const bool is_turned = taken == following_;
    if (is_turned) std::swap(taken, next);
    const auto& [test, opposite] = notations.at(step.operation);
    const auto& [mnemonic, symbol] = is_turned ? opposite : test;
    if (step.operation == BPF_JSET) {
      emit("AND r5 := r3 & " + operand(step, highest_immediate));
      emit(mnemonic + " (r5 " + symbol + " 0) " + label(taken));
    } else {
      const std::string right = operand(step, highest_compared);
      emit(mnemonic + " (r3 " + symbol + ' ' + right + ") " + label(taken));
    }
    go_to(next);
  }

  void write_step(std::size_t at) {
    const Step& step = steps_[at];
    labels_[lines_.size()] = at;
    comment_ = bpf_image(&code_[at], static_cast<int>(at));
    std::ranges::replace(comment_, '\t', ' ');
    // r6 is made again after a join, so that no invariant has to speak of it.
    bool has_pointer = edges_into_[at] == 1 && gets_pointer_[at];
    write_tests(step);
    switch (step.kind) {
      case Step::skip: break;
      case Step::move:
        emit("MOV " + register_of(step.target) + " := " + operand(step, highest_word));
        break;
      case Step::load:
      case Step::header_length: write_load(step, has_pointer); break;
      case Step::compute: write_computation(step); break;
      case Step::branch: write_branch(step); break;
      case Step::verdict:
        emit("MOV r0 := " + operand(step, highest_word));
        emit("RET");
        break;
    }
    if (step.assigns() && step.target == index_register) has_pointer = false;
    for (const std::size_t next : step.successors())
      gets_pointer_[destinations_[next]] = has_pointer;
    if (step.kind != Step::branch && step.kind != Step::verdict) go_to(destinations_[step.next]);
    comment_.clear();
  }

  const std::vector<bpf_insn>& code_;
  Steps steps_;
  std::size_t reject_;  // stands for the shared rejection, after the last step
  std::vector<std::size_t> destinations_;
  std::vector<std::size_t> edges_into_;
  std::vector<bool> gets_pointer_ = std::vector<bool>(reject_ + 1);
  std::vector<bool> is_named_ = std::vector<bool>(reject_ + 1);
  std::size_t following_ = 0;  // the next step to be written
  std::vector<std::string> lines_;
  std::map<std::size_t, std::size_t> labels_;  // from a line to the step that starts there
  std::string comment_;
};

}  // namespace

std::string filter_assembly(const std::vector<bpf_insn>& code) {
  Steps steps = read_steps(code);
  shorten_rejections(steps);
  drop_redundant(steps);
  drop_dead(steps);
  place_length_tests(steps);
  choose_byte_order(steps);
  return Writer(code, std::move(steps)).write();
}

}  // namespace fpcc
