// Bidirectional type checking. No term is evaluated before it has been checked.
#pragma once

#include "consumer/kernel/evaluator.hpp"

namespace fpcc::kernel {

// The constants that the typing rules mention.
struct Builtins {
  const Term* integers = nullptr;
  const Constant* le = nullptr;
  const Constant* equality = nullptr;
};

struct Context {
  const Bindings* values = nullptr;
  const Bindings* types = nullptr;
};

class Checker : public Evaluator {
 public:
  Checker(const Builtins& builtins, Budget& budget) : Evaluator(budget), builtins_(builtins) {}

  Value* infer(const Term* term, Context context);
  void check(const Term* term, Value* goal, Context context);
  Sort sort_of(const Term* type, Context context);
  Context assume(Context context, Thunk* type) {
    return {bind(context.values, unknown()), bind(context.types, type)};
  }

 private:
  struct Typed {
    Thunk* value = nullptr;
    Value* type = nullptr;
  };
  Context define(const Term* let, Context context);
  Value* application(const Term* term, Value* goal, Context context);
  void recover(const Term* pattern, std::size_t depth, Value* actual, std::span<Typed> omitted);
  void require_type(Value* found, Value* wanted);
  void check_linear(const Term* term, Value* goal, Context context);

  Builtins builtins_;
};

}  // namespace fpcc::kernel
