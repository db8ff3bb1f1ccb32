#include "producer/prover/report.hpp"

#include <set>

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

NamedValues arguments_of(const Walker& walker) {
  NamedValues values;
  for (const Parameter& parameter : walker.procedure.entry->signature.parameters) {
    Term value = register_of(walker.activation.registers, parameter.reg);
    if (parameter.kind == Parameter::scalar)
      values.emplace_back(parameter.name, parameter.is_signed ? signed_value(value) : value);
    if (parameter.kind == Parameter::buffer || parameter.kind == Parameter::structured)
      values.emplace_back(parameter.name, value);
  }
  return values;
}

bool follows_loop(const Point* point) {
  const Cut* cut = point->cut;
  while (cut != nullptr && !cut->is_loop) cut = cut->outer->cut;
  return cut != nullptr;
}

}  // namespace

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

std::vector<ShownValue> values_in(const solver::Answer& answer, const NamedValues& values) {
  std::vector<ShownValue> shown;
  std::set<std::string> names;
  for (const auto& [name, term] : values)
    if (const auto value = value_in(answer, term);
        value && answer.verdict == solver::Verdict::invalid && names.insert(name).second)
      shown.push_back({name, value->get_str()});
  return shown;
}

std::string counterexample(const Unproved& unproved, const NamedValues& values) {
  if (unproved.answer.verdict != solver::Verdict::invalid) return "";
  std::string text;
  for (const auto& [name, digits] : values_in(unproved.answer, values)) {
    const mpz_class value(digits);
    text += (text.empty() ? "" : ", ") + name + " = " +
            (value >= 0x10000 ? "0x" + value.get_str(16) : digits);
  }
  return (unproved.is_false ? "\n  counterexample: " : "\n  not ruled out: ") +
         (text.empty() ? "any call that gets here" : text);
}

Refusal refusal(const Walker& walker, const Unproved& unproved, Outline outline) {
  const Reason& reason = unproved.obligation->reason;
  NamedValues values = arguments_of(walker);
  Evidence evidence{.kind = unproved.is_false ? Evidence::state : Evidence::possible,
                    .function = walker.procedure.entry->signature.name,
                    .arguments = values_in(unproved.answer, values),
                    .values = values_in(unproved.answer, reason.values),
                    .path = failing_path(walker, unproved, outline),
                    .module = walker.program.module};
  if (unproved.answer.verdict != solver::Verdict::invalid) evidence.kind = Evidence::none;
  // A hint names its line, and only an instruction its file too.
  const bool is_of_instruction =
      !evidence.path.empty() && evidence.path.back().place.line == reason.source.number;
  evidence.place = {is_of_instruction ? evidence.path.back().place.file : 0, reason.source.number};
  const std::string line = std::to_string(reason.source.number);
  std::string text = outline.files[evidence.place.file].name + ":" + line + ": " +
                     (unproved.is_false ? "false" : "could not decide") + " under policy `" +
                     outline.policy + "`: " + reason.demand;
  if (!reason.source.text.empty()) text += "\n  " + line + " | " + reason.source.text;
  std::ranges::copy(reason.values, std::back_inserter(values));
  text += counterexample(unproved, values);
  if (follows_loop(unproved.obligation->point))
    text +=
        "\n  If no real call gets into this state, an invariant of a loop before it is missing.";
  if (!unproved.is_false && walker.program.source_name.ends_with(".s"))
    text += "\n  If it is true, state the missing step as a `.lemma`, and cite it with `.use`.";
  evidence.outline = std::move(outline);
  return {text, std::move(evidence)};
}

}  // namespace fpcc::prover
