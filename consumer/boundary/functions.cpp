// Evaluates calls of logic functions, as `recursion` in policy/logic/conditions.logic defines them.
// A body that needs the value of another call is abandoned, and evaluated again once that value is
// known. So the C++ stack holds one body at a time, however deep the recursion goes.
#include <map>

#include "consumer/boundary/evaluator.hpp"

namespace fpcc {
namespace {

constexpr std::size_t max_calls = 1 << 20;
constexpr std::size_t max_arguments = 4 * max_calls;  // of all those calls together

}  // namespace

struct Evaluator::Call {
  const Formula* function;
  bool is_earlier;
  Arguments arguments;
  auto operator<=>(const Call&) const = default;
};

struct Evaluator::Calls {
  std::map<Call, Integer> values{};
  std::vector<Call> pending{};
  std::size_t arguments = 0;
};

Evaluator::Number Evaluator::invoke(const Formula& function, const Context& context) {
  Call call{&function, context.is_earlier, context.pushed ? *context.pushed : Arguments()};
  if (context.calls != nullptr) return known_value(std::move(call), *context.calls);
  Calls calls{.pending = {call}};
  while (!calls.pending.empty()) {
    const std::size_t waiting = calls.pending.size();
    if (waiting + calls.values.size() > max_calls)
      return in_doubt("its functions make more than a million calls");
    if (calls.arguments > max_arguments)
      return in_doubt("the calls of its functions have more than four million arguments");
    const Call next = calls.pending.back();
    const Number result = value(next.function->operands[1],
                                {next.is_earlier, nullptr, &next.arguments, &next, &calls});
    if (!result && calls.pending.size() == waiting) return result;
    if (!result) continue;
    calls.values[next] = *result;
    calls.pending.pop_back();
  }
  return calls.values.at(call);
}

Evaluator::Number Evaluator::again(const Context& context) {
  if (context.caller == nullptr) return 0;
  Call call = *context.caller;
  call.arguments = context.pushed ? *context.pushed : Arguments();
  const auto measure = [&](const Call& each) {
    return value(each.function->operands[0],
                 {each.is_earlier, nullptr, &each.arguments, nullptr, context.calls});
  };
  const Number before = measure(*context.caller);
  const Number after = before ? measure(call) : before;
  if (!after) return after;
  if (*after < 0 || *after >= *before) return 0;
  return known_value(std::move(call), *context.calls);
}

Evaluator::Number Evaluator::known_value(Call call, Calls& calls) {
  if (const auto found = calls.values.find(call); found != calls.values.end()) return found->second;
  calls.arguments += call.arguments.size();
  calls.pending.push_back(std::move(call));
  return std::nullopt;
}

}  // namespace fpcc
