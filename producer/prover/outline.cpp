// The proof outline, in the manner of Felty's Figures 3 and 6.
#include <algorithm>

#include "consumer/io/source_syntax.hpp"
#include "producer/prover/report.hpp"

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

// A long program can keep thousands of facts alive; the latest say most.
constexpr std::size_t max_facts_at_a_point = 24;

struct Infix {
  const char* name;
  const char* symbol;
  int level;
};
constexpr std::array<Infix, 9> infixes{{{"Or", "||", 1},
                                        {"And", "&&", 2},
                                        {"le", "<=", 3},
                                        {"Eq", "==", 3},
                                        {"add", "+", 4},
                                        {"sub", "-", 4},
                                        {"mul", "*", 5},
                                        {"div", "/", 5},
                                        {"mod", "%", 5}}};

class Outliner {
 public:
  explicit Outliner(Walker& walker) : walker_(walker) {
    for (const Visit& visit : walker.visits) {
      for (std::size_t r = 0; r < register_count; ++r)
        name_after(visit.state.registers[r], "r" + std::to_string(r), visit);
      name_after(visit.state.memory, "m", visit);
    }
    const Activation& activation = walker.activation;
    for (std::int64_t r = 0; r < register_count; ++r)
      past_[register_of(activation.registers, r)] = "old(r" + std::to_string(r) + ")";
    for (const Parameter& parameter : walker.procedure.entry->signature.parameters)
      if (parameter.kind <= Parameter::structured)
        parameters_[register_of(activation.registers, parameter.reg)] = parameter.name;
    past_[activation.memory] = "old(m)";
    for (const Obligation& obligation : walker.graph.obligations())
      if (obligation.candidate == nullptr || obligation.candidate->is_used) keep_alive(obligation);
  }

  std::string run() {
    std::string text = print_signature(walker_.procedure.entry->signature, "\n  ") + "\n";
    std::vector<Visit> visits = walker_.visits;
    std::ranges::stable_sort(visits, {}, [&](const Visit& visit) { return offset_of(visit); });
    for (const Visit& visit : visits) {
      now_ = &visit.state;
      const std::size_t offset = offset_of(visit);
      for (const auto& [label, at] : labels_at(offset)) text += label + ":\n";
      text += assertion(visit, true) + assertion(visit, false);
      const std::string line = std::to_string(walker_.program.lines.at(offset).number);
      text += std::string(line.size() < 6 ? 6 - line.size() : 0, ' ') + line + "  " +
              instruction(offset) + "\n";
    }
    return text;
  }

 private:
  [[nodiscard]] std::size_t offset_of(const Visit& visit) const {
    return static_cast<std::size_t>(walker_.flow[visit.node].offset);
  }

  // A value that has left its register is named by where it was first seen there.
  void name_after(Term value, const std::string& holder, const Visit& visit) {
    if (!past_.contains(value) && walker_.graph.symbols_of(value) == Terms{value})
      past_[value] =
          holder + "@" + std::to_string(walker_.program.lines.at(offset_of(visit)).number);
  }

  void keep_alive(const Obligation& obligation) {
    for (const Fact* fact : obligation.uses)
      for (const Point* point = obligation.point; point != nullptr && dominates(fact->point, point);
           point = point->parent) {
        std::vector<const Fact*>& alive = alive_[point];
        if (std::ranges::find(alive, fact) != alive.end() || alive.size() > max_facts_at_a_point)
          break;
        alive.push_back(fact);
      }
  }

  std::vector<std::pair<std::string, Word>> labels_at(std::size_t offset) {
    if (labels_.empty())
      for (const auto& [name, at] : walker_.program.labels) labels_[at].emplace_back(name, at);
    return labels_[offset];
  }

  std::string instruction(std::size_t offset) {
    const Word word = walker_.program.module.segments[0].words[offset];
    const auto address = static_cast<std::int64_t>(offset);
    const std::optional<std::int64_t> target = relative_target(decode(word), address);
    const auto labels =
        target && *target >= 0 ? labels_at(static_cast<std::size_t>(*target)) : labels_at(SIZE_MAX);
    return disassemble(word, address, labels.empty() ? "" : labels[0].first);
  }

  std::string assertion(const Visit& visit, bool is_given) {
    std::vector<const Fact*> facts = alive_[visit.state.point];
    const bool is_cut_short = facts.size() > max_facts_at_a_point;
    for (const Fact* fact : visit.state.point->facts)
      if (fact->given) facts.push_back(fact);
    std::vector<std::string> claims;
    for (const Fact* fact : facts) {
      const bool was_given = fact->given || fact->point == walker_.graph.root();
      if (was_given != is_given || is_word_bound(fact->claim) ||
          walker_.graph.symbols_of(fact->claim).empty())
        continue;
      const std::string claim = print(fact->claim);
      if (std::ranges::find(claims, claim) == claims.end()) claims.push_back(claim);
    }
    if (claims.empty()) return {};
    std::string text = is_given ? "          given    { " : "          inferred { ";
    for (std::size_t i = 0; i < claims.size(); ++i) text += (i == 0 ? "" : ", ") + claims[i];
    return text + (is_cut_short ? ", ... }\n" : " }\n");
  }

  // True of every register, so not worth saying.
  static bool is_word_bound(Term claim) {
    if (!is_call(claim, "le", 2)) return false;
    const auto is_plain = [](Term term) {
      return term->parts.empty() || term->parts[0]->kind == Kind::variable;
    };
    return (claim->parts[1] == number(0) && is_plain(claim->parts[2])) ||
           (claim->parts[2] == number(0xffffffff) && is_plain(claim->parts[1]));
  }

  std::optional<std::string> name_of(Term term) {
    if (term->kind == Kind::integer)
      return term->number >= 0x10000 ? "0x" + term->number.get_str(16) : term->number.get_str();
    if (parameters_.contains(term)) return parameters_[term];
    if (term == now_->memory) return "m";
    for (std::size_t r = 0; r < register_count; ++r)
      if (now_->registers[r] == term && past_.contains(term)) return "r" + std::to_string(r);
    if (past_.contains(term)) return past_[term];
    return term->parts.empty() ? std::optional(term->name) : std::nullopt;
  }

  std::string print_call(Term call) {
    const std::vector<NamedFunction>& functions = walker_.program.theory.functions;
    const auto named = std::ranges::find(functions, function_of(call), &NamedFunction::definition);
    std::string text = named == functions.end() ? "function" : named->name;
    if (memory_of(call) != now_->memory && memory_of(call) != constant("no_memory"))
      text += "{" + print(memory_of(call)) + "}";
    const char* separator = "(";
    for (Term argument : arguments_of(call))
      text += std::exchange(separator, ", ") + print(argument);
    return text + ")";
  }

  std::string print(Term term, int level = 0) {
    if (const auto name = name_of(term)) return *name;
    const Terms& parts = term->parts;
    const auto bracket = [&](int own, const std::string& text) {
      return own < level ? "(" + text + ")" : text;
    };
    if (term->kind == Kind::pi) return bracket(0, print(parts[1], 1) + " ==> " + print(parts[2]));
    if (is_application(term)) return print_call(term);
    if (is_call(term, "ifle", 5))
      return bracket(0, "if " + print(le(parts[2], parts[3])) + " then " + print(parts[4]) +
                            " else " + print(parts[5]));
    if (is_quantifier(term) || is_existential(term))
      return bracket(0, (is_quantifier(term) ? "forall " : "exists ") + parts[1]->parts[0]->name +
                            " in " + print(parts[2], 4) + " .. " + print(parts[3], 4) + ": " +
                            print(parts[1]->parts[1]));
    if (is_call(term, "typed", 5))
      return print(parts[5], 4) + " : " +
             print_formula(shape_formula(parts[1]), walker_.program.types);
    if (is_call(term, "kept", 4))
      return print(parts[1]) + " == " + print(parts[2]) + " on " + print(parts[3], 4) + " .. " +
             print(parts[4], 4);
    if (is_call(term, "read", 3)) {
      const bool is_word =
          is_call(parts[2], "mul", 2) && parts[2]->parts[1] == number(4) && parts[3] == number(4);
      const std::string memory = print(parts[1]);
      if (is_word) return memory + "[" + print(parts[2]->parts[2]) + "]";
      return (memory == "m" ? "m" : memory + ".m") + mpz_class(8 * parts[3]->number).get_str() +
             "[" + print(parts[2]) + "]";
    }
    if (is_call(term, "mul", 2) && parts[1] == number(1)) return print(parts[2], level);
    if (is_call(term, "add", 2) && parts[2] == number(0)) return print(parts[1], level);
    if (is_call(term, "le", 2) && is_call(parts[1], "add", 2) && parts[1]->parts[2] == number(1))
      return bracket(3, print(parts[1]->parts[1], 4) + " < " + print(parts[2], 4));
    for (const Infix& infix : infixes)
      if (parts[0]->kind == Kind::constant && parts[0]->name == infix.name)
        return bracket(infix.level, print(parts[parts.size() - 2], infix.level) + " " +
                                        infix.symbol + " " + print(parts.back(), infix.level + 1));
    std::string text = is_call(term, "not", 1) ? "!(" : print(parts[0]) + "(";
    for (std::size_t i = 1; i < parts.size(); ++i) text += (i == 1 ? "" : ", ") + print(parts[i]);
    return text + ")";
  }

  Walker& walker_;
  const State* now_ = nullptr;
  std::unordered_map<Term, std::string> parameters_;
  std::unordered_map<Term, std::string> past_;
  std::unordered_map<const Point*, std::vector<const Fact*>> alive_;
  std::map<std::size_t, std::vector<std::pair<std::string, Word>>> labels_;
};

}  // namespace

std::string outline(Walker& walker) { return Outliner(walker).run(); }

}  // namespace fpcc::prover
