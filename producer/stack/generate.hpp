// Writes one procedure as assembly: all the code that its label can reach without a call.
#pragma once

#include "producer/stack/assertions.hpp"
#include "producer/stack/typing.hpp"

namespace fpcc::bytecode {

struct Procedure {
  std::string label;
  Typings typings;
  std::vector<std::string> callees{};
  Word frame = 0;  // bytes
  // The bytes of stack that it tests for when it starts, unless its signature declares them.
  Word tested = 0;
};
Procedure make_procedure(const Bytecode& code, const std::string& label);

// Where an instruction with invariants starts, and what their names mean there.
struct Annotated {
  std::size_t step;
  std::string assembly_label;
  Context context;
};

struct Listing {
  std::string text{};
  std::vector<assembly::Place> origins{};  // of each line
  std::vector<Annotated> annotated{};

  void add(const std::string& line, const Cursor& origin) {
    text += line + '\n';
    origins.push_back(origin.place());
  }
};

// A label of the bytecode may be a number, or the name of a register.
inline std::string assembly_name(const std::string& label) { return "label_" + label; }

void generate(const Bytecode& code, const Procedure& procedure, Listing& listing);

}  // namespace fpcc::bytecode
