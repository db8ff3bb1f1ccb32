// Turns the kernel's terms into Coq's. It retraces the kernel's checker to write down what a
// certificate leaves out, so that Coq has nothing to infer. It gives no verdict: a term that does
// not check is written as it stands, and is never evaluated.
#pragma once

#include <unordered_map>

#include "consumer/kernel/checker.hpp"
#include "producer/coq/expression.hpp"
#include "producer/coq/names.hpp"

namespace fpcc::coq {

class Elaborator : private kernel::Evaluator {
 public:
  Elaborator(const kernel::Builtins& builtins, const Names& names, Budget& budget)
      : Evaluator(budget), out(budget), builtins_(builtins), names_(names) {}

  // Of closed terms. The type of a value must have been elaborated without a fault.
  Expression type(const kernel::Term* term);
  Expression value(const kernel::Term* term, const kernel::Term* type);
  // A term with nothing added, whose free variables are the first `levels`.
  Expression verbatim(const kernel::Term* term, std::size_t levels);
  [[nodiscard]] bool found_fault() const { return faults_ > 0; }

  Expressions out;

 private:
  using Term = kernel::Term;
  using Value = kernel::Value;
  using Thunk = kernel::Thunk;
  using Context = kernel::Context;
  struct Typed {
    Expression term;
    Value* type;
  };
  struct Argument {
    Thunk* value = nullptr;
    Value* type = nullptr;
  };
  class Reifier;

  // elaborator.cpp
  Typed infer(const Term* term, Context context);
  Expression check(const Term* term, Value* goal, Context context);
  Expression check_or_throw(const Term* term, Value* goal, Context context);
  Expression function(const Term* term, Value* goal, Context context);
  Typed checked_type(const Term* term, Context context);
  Context define(const Term* let, Context context);
  Typed application(const Term* term, Value* goal, Context context);
  std::vector<Argument> left_out(const Term* term, Value* goal, Context context);
  void recover(const Term* pattern, std::size_t depth, Value* actual, std::span<Argument> wanted);
  Thunk* remember(const Term* term, Expression written, Context context, bool is_faulty = false);

  // arithmetic.cpp
  Expression arithmetic(const Term* term, Value* goal, Context context);

  // readback.cpp
  Thunk* variable(std::size_t level);
  Expression read(Thunk* thunk);
  Expression read(Value* value);
  Expression read(const Term* term, const kernel::Bindings* bindings);
  Expression read_binder(const Term* term, const kernel::Bindings* bindings);

  kernel::Builtins builtins_;
  const Names& names_;
  std::unordered_map<const void*, Expression> written_;  // by thunk or value
  std::size_t level_ = 0;                                // of the next binder
  std::size_t faults_ = 0;
  bool may_evaluate_ = true;
};

}  // namespace fpcc::coq
