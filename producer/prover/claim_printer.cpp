#include "producer/prover/claim_printer.hpp"

#include <algorithm>

#include "consumer/io/source_syntax.hpp"

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

constexpr std::size_t max_parts = 400;  // of one claim, whose shared parts are spelled out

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

bool is_strict(Term claim) {
  return is_call(claim, "le", 2) && is_call(claim->parts[1], "add", 2) &&
         claim->parts[1]->parts[2] == number(1);
}

std::string register_name(std::size_t r) { return "r" + std::to_string(r); }

}  // namespace

ClaimPrinter::ClaimPrinter(Walker& walker, const SourceMap& sources) : walker_(walker) {
  const Activation& activation = walker.activation;
  for (const Parameter& parameter : walker.procedure.entry->signature.parameters)
    if (parameter.kind <= Parameter::structured)
      parameters_[register_of(activation.registers, parameter.reg)] = &parameter;
  for (const Visit& visit : walker.visits) {
    for (std::size_t r = 0; r < register_count; ++r)
      name_after(visit.state.registers[r], register_name(r), visit);
    name_after(visit.state.memory, "m", visit);
    const auto named = sources.variables.find(static_cast<Word>(walker.flow[visit.node].offset));
    if (named == sources.variables.end()) continue;
    for (const auto& [r, name] : named->second) {
      Term value = visit.state.registers.at(r);
      if (!past_.contains(value) || parameters_.contains(value)) continue;
      variables_.try_emplace(value, Variable{name, variables_.size()});
      signed_uses_[name] = 0;
    }
  }
  for (std::int64_t r = 0; r < register_count; ++r)
    past_[register_of(activation.registers, r)] = "old(r" + std::to_string(r) + ")";
  past_[activation.memory] = "old(m)";
  if (!variables_.empty()) choose_readings();
}

// A value that has left its register is named by where it was first seen there.
void ClaimPrinter::name_after(Term value, const std::string& holder, const Visit& visit) {
  if (past_.contains(value) || walker_.graph.symbols_of(value) != Terms{value}) return;
  const auto offset = static_cast<std::size_t>(walker_.flow[visit.node].offset);
  lines_[value] = walker_.program.lines.at(offset).number;
  past_[value] = holder + "@" + std::to_string(lines_[value]);
}

// A variable's name stands for whichever reading of its word the proof uses most.
void ClaimPrinter::choose_readings() {
  std::unordered_set<Term> seen;
  const std::function<void(Term)> count = [&](Term term) {
    if (!seen.insert(term).second) return;
    for (Term part : term->parts) {
      const auto variable = variables_.find(part);
      if (variable == variables_.end())
        count(part);
      else if (is_call(term, "signed", 1))
        signed_uses_[variable->second.name] += 4;
      else if (is_call(term, "le", 2) && term->parts[1] != number(0) &&
               term->parts[2] != number(0xffffffff))
        --signed_uses_[variable->second.name];
    }
  };
  for (const Obligation& obligation : walker_.graph.obligations())
    for (const Fact* fact : obligation.uses) count(fact->claim);
}

// Of several registers that were given a variable, the latest has it.
void ClaimPrinter::move_to(const State& state) {
  now_ = &state;
  used_.clear();
  holders_.clear();
  for (std::size_t r = 0; r < register_count; ++r) {
    const auto variable = variables_.find(state.registers[r]);
    if (variable == variables_.end()) continue;
    std::size_t& holder = holders_.try_emplace(variable->second.name, r).first->second;
    if (variables_.at(state.registers[holder]).order < variable->second.order) holder = r;
  }
}

std::string ClaimPrinter::print(Term claim) {
  parts_left_ = max_parts;
  return text(claim);
}

std::vector<std::string> ClaimPrinter::names_used() const {
  std::vector<std::string> names;
  for (const std::string& name : used_)
    names.push_back(name + " is " + register_name(holders_.at(name)) +
                    (signed_uses_.at(name) > 0 ? " (signed)" : ""));
  return names;
}

// Null for a value that a register still has after its variable has moved on.
const std::string* ClaimPrinter::variable_of(Term term) const {
  const auto variable = variables_.find(term);
  if (variable == variables_.end()) return nullptr;
  const std::string& name = variable->second.name;
  const bool is_held = std::ranges::count(now_->registers, term) > 0;
  return !is_held || now_->registers[holders_.at(name)] == term ? &name : nullptr;
}

bool ClaimPrinter::is_read_as_signed(Term term) const {
  if (const auto parameter = parameters_.find(term); parameter != parameters_.end())
    return parameter->second->kind == Parameter::scalar && parameter->second->is_signed;
  const std::string* name = variable_of(term);
  return name != nullptr && signed_uses_.at(*name) > 0;
}

std::string ClaimPrinter::variable_text(Term term) {
  if (const auto parameter = parameters_.find(term); parameter != parameters_.end()) {
    const std::string& name = parameter->second->name;
    return signed_uses_.contains(name) ? "old(" + name + ")" : name;
  }
  const std::string& name = variables_.at(term).name;
  if (std::ranges::count(now_->registers, term) > 0) return *used_.insert(name).first;
  return name + "@" + std::to_string(lines_.at(term));
}

std::optional<std::string> ClaimPrinter::name_of(Term term) {
  if (term->kind == Kind::integer)
    return term->number >= 0x10000 ? "0x" + term->number.get_str(16) : term->number.get_str();
  if (is_call(term, "signed", 1)) {
    Term word = term->parts[1];
    if (is_read_as_signed(word)) return variable_text(word);
    if (word->kind == Kind::integer && word->number >= 0 && word->number < 0x80000000)
      return name_of(word);
  }
  if (is_read_as_signed(term)) return "unsigned(" + variable_text(term) + ")";
  if (parameters_.contains(term) || variable_of(term) != nullptr) return variable_text(term);
  if (term == now_->memory) return "m";
  for (std::size_t r = 0; r < register_count; ++r)
    if (now_->registers[r] == term && past_.contains(term)) return register_name(r);
  if (past_.contains(term)) return past_[term];
  const std::vector<std::string>& auxiliary_names = walker_.program.linkage.auxiliaries;
  for (std::size_t i = 0; i < auxiliary_names.size(); ++i)
    if (term == register_of(nullptr, auxiliary_slots + static_cast<std::int64_t>(i)))
      return auxiliary_names[i];
  // A signature is met by a register file of its own, which equals the present registers.
  if (term->kind == Kind::apply && term->parts.size() == 2 && term->parts[0]->name == "R" &&
      term->parts[1]->kind == Kind::integer)
    return "r" + term->parts[1]->number.get_str();
  return term->parts.empty() ? std::optional(term->name) : std::nullopt;
}

std::string ClaimPrinter::call_text(Term call) {
  const std::vector<NamedFunction>& functions = walker_.program.theory.functions;
  const auto named = std::ranges::find(functions, function_of(call), &NamedFunction::definition);
  std::string made = named == functions.end() ? "function" : named->name;
  if (memory_of(call) != now_->memory && memory_of(call) != constant("no_memory"))
    made += "{" + text(memory_of(call)) + "}";
  const char* separator = "(";
  for (Term argument : arguments_of(call)) made += std::exchange(separator, ", ") + text(argument);
  return made + ")";
}

std::string ClaimPrinter::text(Term term, int level) {
  if (parts_left_ == 0) return "...";
  --parts_left_;
  if (const auto name = name_of(term)) return *name;
  const Terms& parts = term->parts;
  const auto bracket = [&](int own, const std::string& inner) {
    return own < level ? "(" + inner + ")" : inner;
  };
  if (term->kind == Kind::pi) return bracket(0, text(parts[1], 1) + " ==> " + text(parts[2]));
  if (is_call(term, "Eq", 3) && is_read_as_signed(parts[2]) && is_read_as_signed(parts[3]))
    return bracket(3, variable_text(parts[2]) + " == " + variable_text(parts[3]));
  if (is_call(term, "Or", 2) && is_strict(parts[1]) &&
      parts[2] == lt(parts[1]->parts[2], parts[1]->parts[1]->parts[1]))
    return bracket(3, text(parts[1]->parts[1]->parts[1], 4) + " != " + text(parts[1]->parts[2], 4));
  if (is_call(term, "not", 1) && is_call(parts[1], "Eq", 3))
    return bracket(3, text(parts[1]->parts[2], 4) + " != " + text(parts[1]->parts[3], 4));
  if (is_call(term, "spilled", 4)) {
    std::string words;
    for (Term rest = parts[3]; is_call(rest, "cons", 3); rest = rest->parts[3])
      words += (words.empty() ? "" : ", ") + text(rest->parts[2]);
    return "the words of " + text(parts[1]) + " from " + text(parts[2]) + " are [" + words + "]";
  }
  if (is_application(term)) return call_text(term);
  if (is_call(term, "ifle", 5))
    return bracket(0, "if " + text(le(parts[2], parts[3])) + " then " + text(parts[4]) + " else " +
                          text(parts[5]));
  if (is_quantifier(term) || is_existential(term))
    return bracket(0, (is_quantifier(term) ? "forall " : "exists ") + parts[1]->parts[0]->name +
                          " in " + text(parts[2], 4) + " .. " + text(parts[3], 4) + ": " +
                          text(parts[1]->parts[1]));
  if (is_call(term, "typed", 5))
    return text(parts[5], 4) + " : " +
           print_formula(shape_formula(parts[1]), walker_.program.types);
  if (is_call(term, "kept", 4))
    return text(parts[1]) + " == " + text(parts[2]) + " on " + text(parts[3], 4) + " .. " +
           text(parts[4], 4);
  if (is_call(term, "read", 3)) {
    const bool is_word =
        is_call(parts[2], "mul", 2) && parts[2]->parts[1] == number(4) && parts[3] == number(4);
    const std::string memory = text(parts[1]);
    if (is_word) return memory + "[" + text(parts[2]->parts[2]) + "]";
    return (memory == "m" ? "m" : memory + ".m") + mpz_class(8 * parts[3]->number).get_str() + "[" +
           text(parts[2]) + "]";
  }
  if (is_call(term, "mul", 2) && parts[1] == number(1)) return text(parts[2], level);
  if (is_call(term, "add", 2) && parts[2] == number(0)) return text(parts[1], level);
  if (is_strict(term)) return bracket(3, text(parts[1]->parts[1], 4) + " < " + text(parts[2], 4));
  for (const Infix& infix : infixes)
    if (parts[0]->kind == Kind::constant && parts[0]->name == infix.name)
      return bracket(infix.level, text(parts[parts.size() - 2], infix.level) + " " + infix.symbol +
                                      " " + text(parts.back(), infix.level + 1));
  std::string made = is_call(term, "not", 1) ? "!(" : text(parts[0]) + "(";
  for (std::size_t i = 1; i < parts.size(); ++i) made += (i == 1 ? "" : ", ") + text(parts[i]);
  return made + ")";
}

}  // namespace fpcc::prover
