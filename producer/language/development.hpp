// The interface of the proof language: reads proof text, and has the kernel check what it declares.
// docs/proof-language.md describes the language.
#pragma once

#include <memory>

#include "producer/language/elaborator.hpp"
#include "producer/logic/trusted.hpp"

namespace fpcc::solver {
class Solver;
}

namespace fpcc::language {

struct Source {
  std::string_view name;  // for messages
  std::string_view text;
  std::size_t first_line = 1;
};

// The trusted logic and all that has been added to it. Use it on one thread, with a large stack
// (run_with_stack). Errors are Failure::unusable for bad syntax, and otherwise Failure::rejected.
class Development {
 public:
  Development();
  Development(const Development&) = delete;
  ~Development();

  // Elaborates and checks each declaration. One error lists all the lemmas that fail.
  std::vector<logic::Encoded> add(const Source& source);

  // Learns the definitions and statements of a text that was added on some earlier occasion,
  // without its proofs. Before another text can use them, the kernel needs them by `theory().add`.
  void recall(const Source& source);

  // A term over `variables`, whose type must be `expected` if that is given. It is not yet checked.
  Typed term(const Source& source, const std::vector<Local>& variables = {},
             Term expected = nullptr);

  [[nodiscard]] const Environment& environment() const { return environment_; }
  logic::Theory& theory();

 private:
  solver::Solver& solver();
  logic::Declaration elaborate(const Syntax& syntax, bool with_proof);
  logic::Encoded check(logic::Declaration declaration);

  Environment environment_;
  std::unique_ptr<logic::Theory> theory_;
  std::unique_ptr<solver::Solver> solver_;
};

}  // namespace fpcc::language
