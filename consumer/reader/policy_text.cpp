#include "consumer/reader/policy_text.hpp"

#include <algorithm>
#include <limits>

#include "policy/text.hpp"

namespace fpcc {
namespace {

Word read_register(Tokens& tokens) {
  for (Word r = 0; r < register_count; ++r)
    if (tokens.accept("r" + std::to_string(r)) || tokens.accept("R" + std::to_string(r))) return r;
  tokens.fail_expecting("a register, r0 to r31");
}

// scalar := 'u8' | 'u16' | 'u32' | 'i8' | 'i16' | 'i32'
bool accept_scalar(Tokens& tokens, Parameter& parameter) {
  for (const Word size : {1U, 2U, 4U})
    for (const char* sign : {"u", "i"})
      if (tokens.accept(sign + std::to_string(8 * size))) {
        parameter.size = size;
        parameter.is_signed = *sign == 'i';
        return true;
      }
  return false;
}

// A length may name a later parameter, so without `lengths` it is only skipped.
Parameter read_parameter(Tokens& tokens, const Scope& types, const Scope* lengths) {
  Parameter parameter{.reg = read_register(tokens)};
  if (tokens.accept("=")) {
    parameter.kind = tokens.at_name() ? Parameter::label : Parameter::fixed;
    if (tokens.at_name()) parameter.name = tokens.take();
    parameter.detail = {Formula::number, parameter.name.empty() ? read_integer(tokens) : 0};
    return parameter;
  }
  parameter.name = tokens.take_name();
  tokens.expect(":");
  const Tokens at_type = tokens;
  const bool is_const = tokens.accept("const");
  if (!accept_scalar(tokens, parameter)) {
    tokens = at_type;
    parameter.kind = Parameter::structured;
    parameter.detail = read_shape(tokens, types);
  } else if (tokens.accept("[")) {
    parameter.kind = Parameter::buffer;
    parameter.is_writable = !is_const;
    if (lengths != nullptr) parameter.detail = read_expression(tokens, *lengths);
    while (lengths == nullptr && tokens.peek() != "]" && !tokens.peek().empty()) tokens.take();
    tokens.expect("]");
  }
  return parameter;
}

std::vector<Parameter> read_parameters(Tokens& tokens, const Scope& types, const Scope* lengths) {
  std::vector<Parameter> parameters;
  tokens.expect("(");
  while (!tokens.accept(")")) {
    if (parameters.size() == register_count)
      tokens.fail("there are more parameters than registers");
    if (!parameters.empty()) tokens.expect(",");
    parameters.push_back(read_parameter(tokens, types, lengths));
  }
  return parameters;
}

// Reads region names up to the next statement.
void read_regions(Tokens& tokens, Regions& granted) {
  for (bool is_first = true;; is_first = false) {
    const auto* found = std::ranges::find(region_names, tokens.peek());
    if (found == region_names.end() && is_first) tokens.fail_expecting("a region");
    if (found == region_names.end()) return;
    granted.set(static_cast<std::size_t>(found - region_names.begin()));
    tokens.take();
  }
}

}  // namespace

Scope parameter_scope(const std::vector<Parameter>& parameters, std::int64_t first_slot) {
  Scope scope;
  for (const Parameter& parameter : parameters) {
    const Formula slot{Formula::slot, first_slot + parameter.reg};
    if (parameter.kind == Parameter::buffer)
      scope[parameter.name] = {slot, parameter.size, parameter.size, parameter.is_signed};
    else if (parameter.kind == Parameter::scalar || parameter.kind == Parameter::structured)
      scope[parameter.name] = {parameter.is_signed ? Formula{Formula::extended, 0x80000000, {slot}}
                                                   : slot};
  }
  return scope;
}

void read_function(Tokens& tokens, Scope& functions) {
  if (functions.contains(tokens.peek())) tokens.fail("this function is declared twice");
  const std::string name = tokens.take_name();
  Scope scope;
  do {
    tokens.expect(scope.empty() ? "(" : ",");
    if (scope.size() == register_count || scope.contains(tokens.peek()))
      tokens.fail("too many parameters, or one named twice");
    Meaning& parameter = scope[tokens.take_name()];
    parameter.formula = {Formula::slot, std::ssize(scope) - 1};
    if (!tokens.accept(":")) continue;
    Parameter element;
    if (!accept_scalar(tokens, element) || !tokens.accept("[") || !tokens.accept("]"))
      tokens.fail_expecting("an array type such as i32[]");
    parameter = {parameter.formula, element.size, element.size, element.is_signed};
  } while (!tokens.accept(")"));
  const std::size_t arguments = scope.size();
  scope.insert(functions.begin(), functions.end());
  tokens.expect("decreases");
  const Formula measure = read_expression(tokens, scope);
  tokens.expect("=");
  scope[name] = {.formula = {Formula::again}, .arguments = arguments};
  functions[name] = {.formula = {Formula::invoke, 0, {measure, read_expression(tokens, scope)}},
                     .arguments = arguments};
}

Signature read_signature(Tokens& tokens, const Scope& types, const Scope& functions) {
  Signature signature{tokens.accept("*") ? "*" : tokens.take_name()};
  Tokens ahead = tokens;
  Scope before = parameter_scope(read_parameters(ahead, types, nullptr), 0);
  before.insert(functions.begin(), functions.end());
  signature.parameters = read_parameters(tokens, types, &before);
  if (tokens.accept("->")) signature.results = read_parameters(tokens, types, &before);
  Scope after = parameter_scope(signature.results, result_slots);
  after.insert(before.begin(), before.end());
  for (std::size_t clauses = 0;; ++clauses) {
    if (clauses > max_formula_depth) tokens.fail("there are too many clauses");
    if (tokens.accept("stack")) {
      const std::int64_t bytes = read_integer(tokens);
      if (bytes < 0 || bytes > std::numeric_limits<Word>::max())
        tokens.fail("no stack has that size");
      signature.stack = static_cast<Word>(bytes);
    } else if (tokens.peek() == "requires" || tokens.peek() == "ensures") {
      const bool is_before = tokens.take() == "requires";
      Formula& all = is_before ? signature.precondition : signature.postcondition;
      const Formula clause = read_condition(tokens, is_before ? before : after);
      all = all.kind == Formula::always ? clause : Formula{Formula::conjunction, 0, {all, clause}};
    } else {
      return signature;
    }
  }
}

// statement := 'read' region+ | 'write' region+ | 'unchecked' 'results' | 'always' 'returns'
//            | 'function' function | 'host' signature | 'demand' signature
Policy read_policy(const std::string& name, const std::string& text) {
  Policy policy{name, text};
  Scope functions;
  for (Tokens tokens(name, text); !tokens.peek().empty();) {
    if (tokens.accept("read")) {
      read_regions(tokens, policy.reads);
    } else if (tokens.accept("write")) {
      read_regions(tokens, policy.writes);
      if (grants(policy.writes, Region::code) || grants(policy.writes, Region::constants))
        tokens.fail("code and constants are never writable");
    } else if (tokens.accept("unchecked")) {
      tokens.expect("results");
      policy.checks_results = false;
    } else if (tokens.accept("always")) {
      tokens.expect("returns");
      policy.is_total = true;
    } else if (tokens.accept("function")) {
      read_function(tokens, functions);
    } else if (tokens.accept("host")) {
      if (std::ranges::count(policy.hosts, tokens.peek(), &Signature::name) > 0)
        tokens.fail("this host function is declared twice");
      policy.hosts.push_back(read_signature(tokens, {}, functions));
    } else if (tokens.accept("demand")) {
      policy.demands.push_back(read_signature(tokens, {}, functions));
    } else {
      tokens.fail_expecting(
          "`read`, `write`, `unchecked`, `always`, `function`, `host` or `demand`");
    }
    // An access to memory that is not mapped stops the call.
    if (policy.is_total && grants(policy.reads | policy.writes, Region::anywhere))
      tokens.fail("`always returns` cannot go with `anywhere`");
  }
  return policy;
}

std::optional<Policy> stock_policy(std::string_view name) {
  for (const BuiltInText& stock : stock_policies())
    if (stock.name == name) return read_policy(std::string(name), std::string(stock.text));
  return std::nullopt;
}

}  // namespace fpcc
