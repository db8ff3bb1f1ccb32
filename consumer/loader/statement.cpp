#include "consumer/loader/statement.hpp"

namespace fpcc {

using kernel::Term;
using kernel::TermList;

const Term* Quoter::call(std::string_view name, const TermList& arguments) {
  return terms_.apply(terms_.global(logic_.constants.at(name)), arguments);
}

const Term* Quoter::list(std::string_view type, const TermList& items) {
  const Term* result = call("nil", {call(type)});
  for (std::size_t i = items.size(); i > 0; --i)
    result = call("cons", {call(type), items[i - 1], result});
  return result;
}

const Term* Quoter::formula(const Formula& formula) {
  const FormulaForm& form = formula_forms.at(formula.kind);
  TermList arguments;
  if (form.has_value) arguments.push_back(terms_.integer(formula.value));
  for (const Formula& operand : formula.operands) arguments.push_back(this->formula(operand));
  return call(form.constructor, arguments);
}

const Term* Quoter::parameter(const Parameter& parameter) {
  const Term* reg = terms_.integer(parameter.reg);
  const std::int64_t count = std::int64_t{1} << (8 * parameter.size);
  const std::int64_t lowest = parameter.is_signed ? -count / 2 : 0;
  switch (parameter.kind) {
    case Parameter::scalar:
      return call("scalar", {reg, terms_.integer(lowest), terms_.integer(lowest + count - 1)});
    case Parameter::buffer:
      return call("buffer", {reg, flag(parameter.is_writable), terms_.integer(parameter.size),
                             formula(parameter.detail)});
    case Parameter::structured: return call("structured", {reg, formula(parameter.detail)});
    case Parameter::fixed: return call("fixed", {reg, terms_.integer(parameter.detail.value)});
    default: return call("label", {reg, terms_.integer(parameter.detail.value)});
  }
}

const Term* Quoter::parameters(const std::vector<Parameter>& parameters) {
  TermList items;
  for (const Parameter& each : parameters) items.push_back(parameter(each));
  return list("Parameter", items);
}

const Term* Quoter::signature(const Signature& signature) {
  return call("signature", {parameters(signature.parameters), parameters(signature.results),
                            formula(signature.precondition), formula(signature.postcondition),
                            terms_.integer(signature.stack)});
}

const Term* Quoter::regions(Regions granted) {
  TermList arguments{terms_.lambda(call("Bool"))};
  for (std::size_t region = 0; region < granted.size(); ++region)
    arguments.push_back(flag(granted[region]));
  return call("Region.rec", arguments);
}

const Term* Quoter::policy(const Policy& policy) {
  return call("policy", {regions(policy.reads), regions(policy.writes), flag(policy.checks_results),
                         flag(policy.is_total)});
}

// The theorem assumes nothing of the contents of data, so they are left out.
const Term* Quoter::contents(const Segment& segment) {
  if (segment.region == Region::data) return terms_.lambda(terms_.integer(0));
  TermList words;
  for (const Word word : segment.words) words.push_back(terms_.integer(word));
  return terms_.lambda(select(terms_, logic_, call("Z"), terms_.variable(0), 0, words));
}

const Term* Quoter::imports(const std::vector<Signature>& imports) {
  const Term* type = call("Signature");
  TermList choices;
  for (const Signature& import : imports)
    choices.push_back(call("some", {type, signature(import)}));
  choices.push_back(call("none", {type}));
  return terms_.lambda(
      select(terms_, logic_, call("Option", {type}), terms_.variable(0), 0, choices));
}

Statement state_theorems(const Module& module, const Policy& policy, const Logic& logic,
                         kernel::Environment& environment) {
  kernel::Terms& terms = environment.terms;
  Quoter quote(logic, terms);
  Statement statement;
  const auto define = [&](const char* name, const Term* type, const Term* value) {
    return terms.global(statement.definitions.emplace_back(environment.define(name, type, value)));
  };
  const Term* z = quote.call("Z");
  const Term* the_policy = define("the policy", quote.call("Policy"), quote.policy(policy));
  std::map<Region, TermList> segments;
  for (const Segment& segment : module.segments) {
    const Term* contents = define("a segment's words", terms.pi(z, z), quote.contents(segment));
    segments[segment.region].push_back(quote.call(
        "segment", {terms.integer(segment.base), terms.integer(segment.size), contents}));
  }
  TermList parts;
  for (const Region region : {Region::code, Region::constants, Region::data})
    parts.push_back(quote.list("Segment", segments[region]));
  const Term* imports_type = terms.pi(z, quote.call("Option", {quote.call("Signature")}));
  parts.push_back(define("the imports", imports_type, quote.imports(module.imports)));
  const Term* the_module = define("the module", quote.call("Module"), quote.call("module", parts));
  for (const Entry& entry : module.entries) {
    const Term* signature =
        define("a signature", quote.call("Signature"), quote.signature(entry.signature));
    const Term* claim =
        quote.call("certified", {the_policy, the_module, terms.integer(entry.address), signature});
    statement.theorems.push_back(
        define("the theorem", terms.sort(kernel::prop_sort), claim)->constant);
  }
  return statement;
}

}  // namespace fpcc
