#include "producer/prover/report.hpp"

#include <set>

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

std::optional<mpz_class> value_in(const solver::Answer& answer, Term term) {
  mpz_class total;
  for (const auto& [atom, coefficient] : linear_form(term)) {
    if (atom == number(1)) {
      total += coefficient;
    } else if (const auto found = answer.model.find(atom); found != answer.model.end()) {
      total += coefficient * found->second;
    } else if (const auto word =
                   is_call(atom, "signed", 1) ? value_in(answer, atom->parts[1]) : std::nullopt) {
      total += coefficient * (*word < 0x80000000 ? *word : mpz_class(*word - 0x100000000));
    } else {
      return std::nullopt;
    }
  }
  return total;
}

NamedValues values_to_show(const Walker& walker, const Unproved& unproved) {
  NamedValues values;
  for (const Parameter& parameter : walker.procedure.entry->signature.parameters) {
    Term value = register_of(walker.activation.registers, parameter.reg);
    if (parameter.kind == Parameter::scalar)
      values.emplace_back(parameter.name, parameter.is_signed ? signed_value(value) : value);
    if (parameter.kind == Parameter::buffer || parameter.kind == Parameter::structured)
      values.emplace_back(parameter.name, value);
  }
  std::ranges::copy(unproved.obligation->reason.values, std::back_inserter(values));
  return values;
}

bool follows_loop(const Point* point) {
  const Cut* cut = point->cut;
  while (cut != nullptr && !cut->is_loop) cut = cut->outer->cut;
  return cut != nullptr;
}

}  // namespace

std::string counterexample(const Unproved& unproved, const NamedValues& values) {
  if (unproved.answer.verdict != solver::Verdict::invalid) return "";
  std::string text;
  std::set<std::string> shown;
  for (const auto& [name, term] : values) {
    const std::optional<mpz_class> value = value_in(unproved.answer, term);
    if (!value || !shown.insert(name).second) continue;
    text += (text.empty() ? "" : ", ") + name + " = " +
            (*value >= 0x10000 ? "0x" + value->get_str(16) : value->get_str());
  }
  return (unproved.is_false ? "\n  counterexample: " : "\n  not ruled out: ") +
         (text.empty() ? "any call that gets here" : text);
}

std::string report_failure(const Walker& walker, const Unproved& unproved,
                           const std::string& policy) {
  const Reason& reason = unproved.obligation->reason;
  const std::string line = std::to_string(reason.source.number);
  std::string text = walker.program.source_name + ":" + line + ": " +
                     (unproved.is_false ? "false" : "could not decide") + " under policy `" +
                     policy + "`: " + reason.demand;
  if (!reason.source.text.empty()) text += "\n  " + line + " | " + reason.source.text;
  text += counterexample(unproved, values_to_show(walker, unproved));
  if (follows_loop(unproved.obligation->point))
    text +=
        "\n  If no real call gets into this state, an invariant of a loop before it is missing.";
  return text;
}

}  // namespace fpcc::prover
