// The operational semantics of the paper's Figure 1, written directly. It shares nothing with the
// compiler. Only the stops of 32-bit arithmetic are added.
#pragma once

#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "machine/engine.hpp"

namespace fpcc::test {

using StackValue = std::variant<std::int64_t, bool>;

struct Line {
  std::string mnemonic;  // or ":" for a label
  std::string operand{};
};

// A stuck configuration throws.
class StackMachine {
 public:
  std::map<std::string, StackValue> store;
  std::vector<StackValue> stack;

  Ending run(const std::vector<Line>& program, const std::string& entry) {
    std::map<std::string, std::size_t> labels;
    for (std::size_t i = 0; i < program.size(); ++i)
      if (program[i].mnemonic == ":") labels[program[i].operand] = i;
    std::vector<std::size_t> calls;
    for (std::size_t pc = labels.at(entry); ending_ == Ending::returned;) {
      const auto& [mnemonic, operand] = program.at(pc++);
      if (mnemonic == "halt") return Ending::trap;
      if (mnemonic == "ret" && calls.empty()) break;
      if (mnemonic == "ret") {
        pc = calls.back();
        calls.pop_back();
      }
      if (mnemonic == "call") calls.push_back(std::exchange(pc, labels.at(operand)));
      if (mnemonic == "brtrue" && std::get<bool>(pop())) pc = labels.at(operand);
      compute(mnemonic, operand);
    }
    return ending_;
  }

 private:
  StackValue pop() {
    const StackValue top = stack.at(stack.size() - 1);
    stack.pop_back();
    return top;
  }

  StackValue checked(std::int64_t value) {
    if (value < INT32_MIN || value > INT32_MAX) ending_ = Ending::overflow;
    return value;
  }

  StackValue binary(const std::string& op, const StackValue& left, const StackValue& right) {
    if (left.index() != right.index()) throw std::logic_error("a type error");
    if (op == "=" || op == "!=") return (left == right) == (op == "=");
    if (op == "and") return std::get<bool>(left) && std::get<bool>(right);
    if (op == "or") return std::get<bool>(left) || std::get<bool>(right);
    const auto a = std::get<std::int64_t>(left);
    const auto b = std::get<std::int64_t>(right);
    if (op == "<" || op == ">=") return (a < b) == (op == "<");
    if (op == ">" || op == "<=") return (a > b) == (op == ">");
    if (op == "+" || op == "-") return checked(op == "+" ? a + b : a - b);
    if (op == "*") return checked(a * b);
    if (b != 0) return checked(op == "/" ? a / b : a % b);
    ending_ = Ending::division_by_zero;
    return a;
  }

  void compute(const std::string& mnemonic, const std::string& operand) {
    if (mnemonic == "pushc")
      stack.push_back(operand == "true" || operand == "false"
                          ? StackValue(operand == "true")
                          : StackValue(std::int64_t{std::stoll(operand)}));
    if (mnemonic == "pushv") stack.push_back(store.at(operand));
    if (mnemonic == "pop") store.at(operand) = pop();
    if (mnemonic == "dup") stack.push_back(StackValue(stack.at(stack.size() - 1)));
    if (mnemonic == "unop")
      stack.push_back(operand == "not" ? StackValue(!std::get<bool>(pop()))
                                       : checked(-std::get<std::int64_t>(pop())));
    if (mnemonic != "binop") return;
    const StackValue right = pop();
    const StackValue left = pop();
    stack.push_back(binary(operand, left, right));
  }

  Ending ending_ = Ending::returned;
};

}  // namespace fpcc::test
