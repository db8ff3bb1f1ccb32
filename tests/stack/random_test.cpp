// Random well-typed programs in two modules, compiled and linked, against the paper's semantics.
#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "tests/stack/machine.hpp"
#include "tests/support/modules.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

// A type is 'i' or 'b'.
struct Shape {
  std::map<std::string, char> store;
  std::string stack;
};

struct Label {
  std::string name;
  Shape before;
  Shape after{};
};

std::string text_of(const Shape& shape) {
  const auto type = [](char letter) { return letter == 'i' ? "int" : "bool"; };
  std::string store;
  for (const auto& [name, letter] : shape.store)
    store += (store.empty() ? "" : ", ") + name + ": " + type(letter);
  std::string stack;
  for (const char letter : shape.stack)
    stack += (stack.empty() ? "" : ", ") + std::string(type(letter));
  return store + "; " + (stack.empty() ? "-" : stack) + "; true";
}

std::string declaration(const std::string& role, const Label& label) {
  return role + " " + label.name + ": (" + text_of(label.before) + " -> " + text_of(label.after) +
         ")\n";
}

class Generator {
 public:
  explicit Generator(unsigned seed) : random_(seed) {}

  std::vector<Line> program;
  std::vector<Label> exports;

  // It imports all that was exported before, some of it with a frame.
  std::string next_module() {
    std::string text;
    callees_ = exports;
    for (Label& callee : callees_) {
      if (below(3) == 0)
        for (Shape* shape : {&callee.before, &callee.after}) shape->stack.insert(0, "b");
      text += declaration("import", callee);
    }
    const std::size_t first_line = program.size();
    for (int i = 0; i < 2; ++i)
      for (const Label& label : procedure()) text += declaration("export", label);
    for (std::size_t i = first_line; i < program.size(); ++i) {
      const auto& [mnemonic, operand] = program[i];
      text += (mnemonic == ":" ? operand + ":" : mnemonic + " " + operand) + "\n";
    }
    return text;
  }

  StackValue value(char type) {
    if (type == 'b') return below(2) == 0;
    constexpr std::array<std::int64_t, 4> large{INT32_MAX, INT32_MIN, 70000, -3000000};
    return below(25) == 0 ? large[below(4)] : static_cast<std::int64_t>(below(40)) - 12;
  }

 private:
  std::size_t below(std::size_t bound) { return random_() % bound; }
  char any_type() { return below(3) == 0 ? 'b' : 'i'; }
  std::string any_variable() {
    return std::next(now_.store.begin(), static_cast<int>(below(now_.store.size())))->first;
  }
  std::string new_label() { return "l" + std::to_string(++labels_); }
  void emit(const std::string& mnemonic, const std::string& operand = "") {
    program.push_back({mnemonic, operand});
  }

  void push(char type) {
    const std::string name = any_variable();
    const StackValue constant = value(type);
    if (now_.store[name] == type && below(4) > 0)
      emit("pushv", name);
    else if (type == 'b')
      emit("pushc", std::get<bool>(constant) ? "true" : "false");
    else
      emit("pushc", std::to_string(std::get<std::int64_t>(constant)));
    now_.stack += type;
  }

  void pop(const std::string& name) {
    emit("pop", name);
    now_.store[name] = now_.stack.back();
    now_.stack.pop_back();
  }

  // Takes the top as the left operand.
  void operate(bool gives_bool) {
    static const std::vector<std::string> on_int{
        "<", "<=", ">", ">=", "=", "!=", "+", "-", "*", "/", "%", "+"};
    static const std::vector<std::string> on_bool{"and", "or", "=", "!="};
    const char type = now_.stack.back();
    push(type);
    const std::size_t choice = type == 'b' ? below(4) : gives_bool ? below(6) : 6 + below(6);
    emit("binop", (type == 'b' ? on_bool : on_int)[choice]);
    now_.stack.pop_back();
    if (gives_bool) now_.stack.back() = 'b';
  }

  void set_store(const std::map<std::string, char>& wanted) {
    for (const auto& [name, type] : wanted)
      if (now_.store[name] != type) {
        push(type);
        pop(name);
      }
  }

  void call(const Label& callee) {
    for (const auto& [name, type] : callee.before.store)
      if (!now_.store.contains(name)) return;
    set_store(callee.before.store);
    for (const char type : callee.before.stack) push(type);
    emit("call", callee.name);
    now_.stack.resize(now_.stack.size() - callee.before.stack.size());
    now_.stack += callee.after.stack;
    for (const auto& [name, type] : callee.after.store) now_.store[name] = type;
  }

  void jump(const std::string& label) {
    emit("pushc", "true");
    emit("brtrue", label);
  }

  // It leaves the types as they were, and the stack's values too.
  void block(int depth) {
    const Shape before = now_;
    for (std::size_t count = 1 + below(4); count > 0; --count) step(before.stack.size(), depth);
    while (now_.stack.size() > before.stack.size()) pop(any_variable());
    set_store(before.store);
  }

  void conditional(int depth) {
    const std::string other = new_label();
    const std::string end = new_label();
    push(any_type());
    operate(true);
    emit("brtrue", other);
    now_.stack.pop_back();
    block(depth);
    if (below(6) == 0) emit("halt");
    jump(end);
    emit(":", other);
    block(depth);
    emit(":", end);
  }

  // With a counter on the stack, and a second way in.
  void loop(int depth) {
    const std::string head = new_label();
    const std::string middle = new_label();
    emit("pushc", std::to_string(1 + below(3)));
    now_.stack += 'i';
    push('b');
    emit("brtrue", middle);
    now_.stack.pop_back();
    emit(":", head);
    block(depth);
    emit(":", middle);
    program.insert(program.end(), {{"pushc", "1"},
                                   {"binop", "-"},
                                   {"dup"},
                                   {"pushc", "0"},
                                   {"binop", ">"},
                                   {"brtrue", head}});
  }

  // Deeper than there are registers.
  void tower() {
    for (int i = 0; i < 30; ++i) push('i');
    if (!callees_.empty()) call(callees_[below(callees_.size())]);
    while (!now_.stack.ends_with("iiii")) pop(any_variable());
    for (int i = 0; i < 29; ++i) emit("binop", i % 2 == 0 ? "+" : "-");
    now_.stack.resize(now_.stack.size() - 29);
  }

  void step(std::size_t floor, int depth) {
    const std::size_t choice = now_.stack.size() == floor ? 0 : below(depth < 2 ? 12 : 9);
    if (choice < 2) return push(any_type());
    if (choice < 5) return operate(choice == 4);
    if (choice == 5) return pop(any_variable());
    if (choice == 6) return emit("unop", now_.stack.back() == 'b' ? "not" : "-");
    if (choice == 7 || (choice == 8 && callees_.empty())) {
      now_.stack += now_.stack.back();
      return emit("dup");
    }
    if (choice == 8) return call(callees_[below(callees_.size())]);
    choice == 9 ? loop(depth + 1) : conditional(depth + 1);
  }

  // It has a second entry point in the middle.
  std::vector<Label> procedure() {
    now_ = {{{"x", any_type()}}, ""};
    for (const char* name : {"a", "y"})
      if (below(4) < 1 + 2 * callees_.size()) now_.store[name] = any_type();
    for (std::size_t count = below(4); count > 0; --count) now_.stack += any_type();
    std::vector<Label> entries;
    for (int part = 0; part < 2; ++part) {
      emit(":", entries.emplace_back(Label{new_label(), now_}).name);
      for (int i = 0; i < 5; ++i) step(0, 0);
      if (!callees_.empty()) call(callees_[below(callees_.size())]);
      if (below(16) == 0) tower();
      while (now_.stack.size() > 4) pop(any_variable());
    }
    emit("ret");
    for (Label& entry : entries) entry.after = now_;
    exports.insert(exports.end(), entries.begin(), entries.end());
    callees_.insert(callees_.end(), entries.begin(), entries.end());
    return entries;
  }

  std::mt19937 random_;
  Shape now_;
  std::vector<Label> callees_;
  int labels_ = 0;
};

// In the order of the calling convention.
std::vector<std::int64_t> words_of(const StackMachine& machine) {
  std::vector<std::int64_t> words;
  const auto add = [&](auto value) { words.push_back(value); };
  for (auto item = machine.stack.rbegin(); item != machine.stack.rend(); ++item)
    std::visit(add, *item);
  for (const auto& [name, value] : machine.store) std::visit(add, value);
  return words;
}

Ending compare(Generator& generator, const Label& label, Sandbox& sandbox) {
  StackMachine machine;
  for (const char type : label.before.stack) machine.stack.push_back(generator.value(type));
  for (const auto& [name, type] : label.before.store) machine.store[name] = generator.value(type);
  const std::vector<std::int64_t> given = words_of(machine);
  const Result result =
      sandbox.function(label.name).call(std::vector<Argument>(given.begin(), given.end()));
  const Ending expected = machine.run(generator.program, label.name);
  REQUIRE(result.ending == expected);
  REQUIRE(result.code == 0);
  const std::vector<std::int64_t> left = words_of(machine);
  for (std::size_t i = 0; i < left.size() && result.returned(); ++i)
    REQUIRE(sandbox.number_result(i) == left[i]);
  return expected;
}

}  // namespace

TEST_CASE("compiled bytecode does what the paper's machine does") {
  std::map<Ending, int> endings;
  for (unsigned seed = 1; seed <= 3; ++seed) {
    Generator generator(seed);
    const std::string first = generator.next_module();
    const std::string second = generator.next_module();
    CAPTURE(seed);
    CAPTURE(first);
    CAPTURE(second);
    Sandbox sandbox(
        loaded(link({module("first.stk", first), module("second.stk", second)}).binary));
    for (const Label& label : generator.exports)
      for (int i = 0; i < 40; ++i) ++endings[compare(generator, label, sandbox)];
  }
  CHECK(endings[Ending::returned] > 200);
  for (const Ending stop : {Ending::overflow, Ending::division_by_zero, Ending::trap})
    CHECK(endings[stop] > 0);
}
