// Checks a section of declarations that may use the whole lemma library. Each lemma is a seed.
// Input that begins with 0xff is one declaration with no length, so that its body can grow and
// shrink.
#include "consumer/reader/bytes.hpp"
#include "consumer/reader/declarations.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/trial/stored.hpp"

namespace fpcc::test {
namespace {

std::vector<std::string> seeds() {
  const std::string lemmas = stored("shared.lemmas");
  Bytes bytes("lemmas", lemmas);
  for (auto names = bytes.number(); names > 0; --names) bytes.text();
  std::vector<std::string> sections;
  while (bytes.left() > 0) {
    const std::size_t start = lemmas.size() - bytes.left();
    for (auto used = bytes.number(); used > 0; --used) bytes.number();
    const std::string constants = lemmas.substr(start, lemmas.size() - bytes.left() - start);
    const std::string body(bytes.text());
    sections.push_back(sections.size() % 8 == 0 ? '\0' + constants + with_length(body)
                                                : '\xff' + constants + body);
  }
  return sections;
}

std::string section_of(std::string_view input) {
  if (!input.starts_with('\xff')) return std::string(input);
  Bytes bytes("input", input.substr(1));
  for (auto used = bytes.number(); used > 0; --used) bytes.number();
  const std::size_t body = input.size() - bytes.left();
  return '\0' + std::string(input.substr(1, body - 1)) + with_length(input.substr(body));
}

struct Library {
  Library() {
    run_with_stack(fuzzing_limits.depth, [&] {
      CheckedDeclarations checked;
      check_declarations(stored("shared.lemmas"), logic, lemmas, checked, table);
    });
  }
  Budget budget{CheckLimits{}};
  Logic logic{budget};
  kernel::Environment lemmas{logic.environment, budget};
  kernel::Constants table;
};

// What the kernel derives must pass its own check, and nothing that it accepts may prove False.
void cross_examine(const kernel::Constant* constant, const Logic& logic, kernel::Environment& own) {
  kernel::Terms& terms = own.terms;
  try {
    own.prove("again", constant->type, terms.global(constant));
  } catch (const Error& error) {
    if (error.failure != Failure::exhausted)
      throw std::logic_error(std::string("a constant is ill typed: ") + error.what());
  }
  if (succeeds(
          [&] { own.prove("absurd", terms.global(logic.find("False")), terms.global(constant)); }))
    throw std::logic_error("False was proved");
}

// Nesting this shallow fits the caller's stack, and a thread would cost more than the check.
bool accepts(std::string_view input) {
  static const Library library;
  Budget budget(fuzzing_limits);
  kernel::Environment own(library.lemmas, budget);
  kernel::Constants table = library.table;
  CheckedDeclarations checked;
  const bool is_accepted =
      succeeds([&] { check_declarations(section_of(input), library.logic, own, checked, table); });
  for (const auto& declaration : checked)
    for (const kernel::Constant* constant : declaration.second)
      cross_examine(constant, library.logic, own);
  return is_accepted;
}

}  // namespace

const FuzzTarget kernel_target{"kernel", seeds, accepts};

}  // namespace fpcc::test
