#include "producer/stack/typing.hpp"

#include <algorithm>

namespace fpcc::bytecode {
namespace {

constexpr std::size_t max_stack_depth = 1000;

class Checker {
 public:
  Checker(const Bytecode& code, const std::string& label)
      : code_(code), label_(label), type_(code.types.at(label)) {}

  Typings run() {
    pending_.push_back(code_.labels.at(label_));
    typings_[pending_.back()] = type_.before;
    while (!pending_.empty()) {
      const std::size_t index = pending_.back();
      pending_.pop_back();
      step_ = &code_.steps[index];
      now_ = typings_.at(index);
      if (!apply()) continue;
      if (!step_->has_next) fail("a jump out of the program: no instruction follows this one");
      reach(index + 1);
    }
    return std::move(typings_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    refuse(step_->place, cause + " (on the way from '" + label_ + "')");
  }

  Type pop(std::optional<Type> wanted = std::nullopt) {
    if (now_.stack.empty()) fail("stack underflow");
    const Type type = now_.stack.back();
    if (wanted && type != *wanted)
      fail("type error: expected " + name_of(*wanted) + " on the stack, found " + name_of(type));
    now_.stack.pop_back();
    return type;
  }

  Type& variable(const std::string& name) {
    if (!now_.store.contains(name))
      fail("undefined variable: '" + name + "' is not in the store type");
    return now_.store.at(name);
  }

  void reach(std::size_t index) {
    if (now_.stack.size() > max_stack_depth)
      fail("the stack is deeper than " + std::to_string(max_stack_depth));
    const auto [known, is_new] = typings_.try_emplace(index, now_);
    if (is_new) pending_.push_back(index);
    if (known->second != now_)
      fail("type error: this reaches line " +
           std::to_string(code_.steps[index].place.place().line + 1) + " with (" + print(now_) +
           "), and another path with (" + print(known->second) + ")");
  }

  void call() {
    const auto found = code_.types.find(step_->name);
    if (found == code_.types.end())
      fail("a label that is called needs a type: declare `label " + step_->name + ": TYPE`");
    const Typing at_call = now_;
    const Typing& wanted = found->second.before;
    for (auto type = wanted.stack.rbegin(); type != wanted.stack.rend(); ++type) pop(*type);
    for (const auto& [name, type] : wanted.store)
      if (variable(name) != type)
        fail("type error: '" + step_->name + "' expects '" + name + "' to be " + name_of(type));
    now_ = after_call(at_call, found->second);
  }

  void leave() const {
    if (now_ != type_.after)
      fail(std::string(now_.stack.size() < type_.after.stack.size() ? "stack underflow"
                                                                    : "type error") +
           ": this returns with (" + print(now_) + "), and the label's type has (" +
           print(type_.after) + ")");
  }

  // A jump to an import returns to this procedure's caller.
  void jump() {
    if (!code_.is_import(step_->name)) return reach(code_.labels.at(step_->name));
    const Typing at_jump = now_;
    call();
    leave();
    now_ = at_jump;
  }

  // Whether control goes on to the next instruction.
  bool apply() {
    switch (step_->kind) {
      case Step::pushc: now_.stack.push_back(step_->type); break;
      case Step::pushv: now_.stack.push_back(variable(step_->name)); break;
      case Step::pop: variable(step_->name) = pop(); break;
      case Step::dup: {
        const Type top = pop();
        now_.stack.insert(now_.stack.end(), 2, top);
        break;
      }
      case Step::binop:
        pop(pop(step_->binary->operands));
        now_.stack.push_back(step_->binary->result);
        break;
      case Step::unop: now_.stack.push_back(pop(step_->type)); break;
      case Step::brtrue:
        pop(Type::boolean);
        jump();
        break;
      case Step::call: call(); break;
      case Step::jump: jump(); return false;
      case Step::ret: leave(); return false;
      case Step::halt: return false;
    }
    return true;
  }

  const Bytecode& code_;
  const std::string& label_;
  const LabelType& type_;
  Typings typings_;
  std::vector<std::size_t> pending_;
  const Step* step_ = nullptr;
  Typing now_;
};

}  // namespace

std::string print(const Typing& typing) {
  std::string store;
  for (const auto& [name, type] : typing.store)
    store += (store.empty() ? "" : ", ") + name + ": " + name_of(type);
  std::string stack;
  for (const Type type : typing.stack) stack += (stack.empty() ? "" : ", ") + name_of(type);
  return (store.empty() ? "-" : store) + "; " + (stack.empty() ? "-" : stack);
}

Typing after_call(Typing typing, const LabelType& callee) {
  typing.stack.resize(typing.stack.size() - callee.before.stack.size());
  typing.stack.insert(typing.stack.end(), callee.after.stack.begin(), callee.after.stack.end());
  for (const auto& [name, type] : callee.after.store) typing.store[name] = type;
  return typing;
}

Typings infer_typings(const Bytecode& code, const std::string& label) {
  return Checker(code, label).run();
}

}  // namespace fpcc::bytecode
