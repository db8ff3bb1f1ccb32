// A small coverage-guided fuzzer over the interpreter. It keeps the arguments that reach something
// new, and changes them with small numbers, edge cases and the operands of comparisons.
#include "producer/c/checking/witness.hpp"

#include <algorithm>
#include <bit>
#include <random>

#include "producer/c/ir/claims.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t witness_steps = 6'000'000;
constexpr std::size_t brief_steps = 60'000;
constexpr std::size_t refuting_steps = 400'000;
constexpr std::size_t steps_to_start = 40;
constexpr std::size_t max_comparisons = 64;
constexpr std::size_t max_shrunk_elements = 64;

class Fuzzer {
 public:
  Fuzzer(const Module& module, std::size_t entry, Observers observers = {})
      : module_(module),
        entry_(entry),
        parameters_(module.functions[entry].signature.parameters),
        observers_(std::move(observers)) {
    observers_.on_block = [this](std::size_t function, BlockId block) {
      ++visits_[{function, block}];
    };
    observers_.on_comparison = [this](Word left, Word right) {
      if (comparisons_.size() < max_comparisons)
        comparisons_.emplace_back(left, right);
      else
        comparisons_[below(max_comparisons)] = {left, right};
    };
    gather_numbers();
  }

  std::optional<Witness> search(std::size_t steps,
                                const std::function<bool(const Violation&)>& counts) {
    for (std::size_t spent = 0; spent < steps;) {
      Sample sample =
          corpus_.empty() || below(8) == 0 ? Sample{fresh()} : corpus_[below(corpus_.size())];
      for (std::size_t changes = 1 + below(3); changes > 0 && !parameters_.empty(); --changes)
        mutate(sample);
      visits_.clear();
      comparisons_.clear();
      const Run run = interpret(module_, entry_, sample.arguments, observers_);
      spent += parameters_.empty() ? steps : steps_to_start + run.steps;
      if (run.violation && counts(*run.violation))
        return shrunk({entry_, sample.arguments, *run.violation});
      bool is_new = false;
      for (const auto& [place, count] : visits_)
        is_new |= covered_.emplace(place, std::bit_width(count)).second;
      if (is_new) corpus_.push_back({std::move(sample.arguments), comparisons_});
    }
    return std::nullopt;
  }

 private:
  using Comparisons = std::vector<std::pair<Word, Word>>;
  struct Sample {
    Arguments arguments;
    Comparisons comparisons{};
  };

  std::size_t below(std::size_t limit) { return random_() % limit; }

  void gather_numbers() {
    std::set<Word> found{0x7f, 0xff, 0x100, 0xffff, 0x7fffffff, 0xffffffff, 0xfffffffd};
    const std::function<void(const Formula&)> scan = [&](const Formula& formula) {
      if (formula.kind == Formula::number) found.insert(static_cast<Word>(formula.value));
      std::ranges::for_each(formula.operands, scan);
    };
    for (const Function& function : module_.functions) {
      for (const Instruction& instruction : function.values) {
        if (instruction.op == Op::constant) found.insert(static_cast<Word>(instruction.number));
        scan(instruction.claim);
      }
    }
    numbers_.assign(found.begin(), found.end());
  }

  Word pick() {
    switch (below(8)) {
      case 0: return static_cast<Word>(random_()) >> below(32);
      case 1: return numbers_[below(numbers_.size())] + static_cast<Word>(below(3)) - 1;
      case 2:
      case 3: return numbers_[below(numbers_.size())];
      case 4: return static_cast<Word>(below(70));
      default: return static_cast<Word>(below(6));
    }
  }

  Arguments fresh() {
    Arguments arguments;
    for (const Parameter& parameter : parameters_) {
      std::vector<Word>& words =
          arguments.emplace_back(parameter.kind == Parameter::buffer ? 80 : 1);
      const Word common = pick();
      const bool is_uniform = below(2) == 0;
      for (Word& each : words) each = is_uniform ? common : pick();
    }
    return arguments;
  }

  // Makes one side of a comparison equal the other, wherever an argument has the first side's
  // value.
  void match_comparison(Sample& sample) {
    auto [from, to] = sample.comparisons[below(sample.comparisons.size())];
    if (below(2) == 0) std::swap(from, to);
    std::vector<Word*> places;
    for (std::vector<Word>& words : sample.arguments)
      for (Word& each : words)
        if (each == from) places.push_back(&each);
    if (!places.empty())
      *places[below(places.size())] = to + (below(2) == 0 ? 0 : static_cast<Word>(below(3)) - 1);
  }

  void mutate(Sample& sample) {
    if (!sample.comparisons.empty() && below(3) == 0) return match_comparison(sample);
    const std::size_t index = below(parameters_.size());
    std::vector<Word>& words = sample.arguments[index];
    const bool is_buffer = parameters_[index].kind == Parameter::buffer;
    if (words.empty()) words.push_back(0);
    const std::size_t at = below(words.size());
    if (is_buffer && below(4) == 0) {
      // Repeating a stretch fills a stack or an output. Its length is likely the next parameter.
      const std::vector<Word> stretch(words.begin() + static_cast<std::ptrdiff_t>(below(at + 1)),
                                      words.begin() + static_cast<std::ptrdiff_t>(at + 1));
      for (std::size_t copies = 1 + below(1 + 40 / stretch.size()); copies > 0; --copies)
        words.insert(words.begin() + static_cast<std::ptrdiff_t>(at + 1), stretch.begin(),
                     stretch.end());
      for (std::size_t i = 0; i < parameters_.size(); ++i)
        if (parameters_[index].detail == reading(parameters_[i].reg, parameters_[i].is_signed))
          sample.arguments[i][0] = static_cast<Word>(words.size());
    } else {
      words[at] = below(4) == 0 ? words[at] + static_cast<Word>(below(5)) - 2 : pick();
    }
  }

  Witness shrunk(Witness witness) {
    const auto attempt = [&](std::size_t index, std::size_t at, Word smaller) {
      Arguments arguments = witness.arguments;
      if (at >= arguments[index].size() || smaller >= arguments[index][at]) return false;
      arguments[index][at] = smaller;
      const Run run = interpret(module_, entry_, arguments, {});
      if (!run.violation || run.violation->function != witness.violation.function ||
          run.violation->obligation != witness.violation.obligation)
        return false;
      witness = {entry_, arguments, *run.violation};
      return true;
    };
    for (const Parameter::Kind kind : {Parameter::scalar, Parameter::buffer, Parameter::scalar}) {
      for (std::size_t index = 0; index < parameters_.size(); ++index) {
        for (std::size_t at = 0;
             parameters_[index].kind == kind &&
             at < std::min(witness.arguments[index].size(), max_shrunk_elements);
             ++at) {
          if (attempt(index, at, 0) || attempt(index, at, 1) || kind == Parameter::buffer) continue;
          for (Word step = witness.arguments[index][0] / 2; step > 0 && step < 1U << 20; step /= 2)
            attempt(index, 0, witness.arguments[index][0] - step);
        }
      }
    }
    return witness;
  }

  const Module& module_;
  std::size_t entry_;
  const std::vector<Parameter>& parameters_;
  Observers observers_;
  std::mt19937 random_{1};
  std::vector<Word> numbers_;
  std::vector<Sample> corpus_;
  Comparisons comparisons_;
  std::map<std::pair<std::size_t, BlockId>, std::size_t> visits_;
  std::set<std::pair<std::pair<std::size_t, BlockId>, std::size_t>> covered_;
};

std::size_t entry_count(const Module& module) {
  return static_cast<std::size_t>(std::ranges::count_if(module.functions, &Function::is_entry));
}

}  // namespace

std::optional<Witness> find_witness(const Module& module, bool spares_accesses, bool is_brief) {
  const std::size_t steps = is_brief ? brief_steps : witness_steps;
  const auto counts = [&](const Violation& violation) {
    return !spares_accesses ||
           !module.demands[module.functions[violation.function][violation.obligation].demand]
                .is_access();
  };
  for (std::size_t entry = 0; entry < entry_count(module); ++entry)
    if (auto witness = Fuzzer(module, entry).search(steps / entry_count(module), counts))
      return witness;
  return std::nullopt;
}

void refute_by_running(Module& module) {
  const Observers observers{.on_refuted = [&](std::uint32_t conjecture) {
    module.conjectures[conjecture].is_dropped = true;
  }};
  for (std::size_t entry = 0; entry < entry_count(module); ++entry)
    Fuzzer(module, entry, observers)
        .search(refuting_steps / entry_count(module), [](const Violation&) { return false; });
}

}  // namespace fpcc::c
