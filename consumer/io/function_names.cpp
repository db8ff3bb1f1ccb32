#include "consumer/io/function_names.hpp"

#include <algorithm>

namespace fpcc {
namespace {

void find_array(const Formula& formula, Meaning& parameter, std::int64_t sign_weight = 0) {
  if (formula.kind == Formula::invoke || parameter.size != 0) return;
  const bool is_sized = formula.value == 1 || formula.value == 2 || formula.value == 4;
  if (formula.kind == Formula::element && is_sized && formula.operands[0].kind == Formula::plus &&
      formula.operands[0].operands[0] == parameter.formula) {
    parameter.size = parameter.stride = static_cast<Word>(formula.value);
    parameter.is_signed = sign_weight == std::int64_t{1} << (8 * formula.value - 1);
  }
  for (const Formula& part : formula.operands)
    find_array(part, parameter, formula.kind == Formula::extended ? formula.value : 0);
}

}  // namespace

void collect_functions(const Formula& formula, std::vector<FunctionUse>& found) {
  FunctionUse use{&formula, 0};
  for (; use.function->kind == Formula::push; use.function = &use.function->operands[1]) {
    collect_functions(use.function->operands[0], found);
    ++use.arguments;
  }
  for (const Formula& part : use.function->operands) collect_functions(part, found);
  const auto is_same = [&](const FunctionUse& other) {
    return other.arguments == use.arguments && *other.function == *use.function;
  };
  if (use.function->kind == Formula::invoke && use.arguments > 0 &&
      std::ranges::none_of(found, is_same))
    found.push_back(use);
}

std::vector<std::pair<std::string, Meaning>> parameters_of(const FunctionUse& use) {
  std::vector<std::pair<std::string, Meaning>> parameters;
  for (std::size_t i = 0; i < use.arguments; ++i) {
    Meaning meaning{{Formula::slot, static_cast<std::int64_t>(i)}};
    for (const Formula& part : use.function->operands) find_array(part, meaning);
    parameters.emplace_back((meaning.size == 0 ? "x" : "a") + std::to_string(i + 1), meaning);
  }
  return parameters;
}

}  // namespace fpcc
