// Certifies, links and runs modules given as text, for the tests of linking and of bytecode.
#pragma once

#include "consumer/io/policy_choice.hpp"
#include "consumer/io/text.hpp"
#include "consumer/sandbox/sandbox.hpp"
#include "producer/assembler/assembler.hpp"
#include "producer/link/link.hpp"
#include "producer/prover/certify.hpp"
#include "producer/stack/compile.hpp"

namespace fpcc::test {

// The name's ending chooses the language. Each text is certified once in a test program.
inline const LinkInput& module(const std::string& name, const std::string& text,
                               const std::string& policy = "sandbox") {
  static std::map<std::array<std::string, 3>, LinkInput> known;
  const std::array key{name, text, policy};
  if (known.contains(key)) return known.at(key);
  const Policy rules = choose_policy(policy);
  const auto stack_use = rules.is_total ? bytecode::StackUse::declared : bytecode::StackUse::tested;
  const Program program = name.ends_with(".stk") ? bytecode::compile(name, text, stack_use)
                                                 : assemble(name, text, {{}, rules.hosts});
  return known[key] = {name, certify(program, {rules})};
}

inline const LinkInput& sample(const std::string& path, const std::string& policy = "sandbox") {
  return module(path, read_text_file(FPCC_SOURCE_DIR "/samples/" + path), policy);
}

inline Executable loaded(const std::string& binary, const std::string& policy = "sandbox") {
  static Loader loader;
  return {binary, choose_policy(policy), {.loader = &loader}};
}

}  // namespace fpcc::test
