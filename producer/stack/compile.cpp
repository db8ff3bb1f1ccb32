// Bytecode becomes assembly text. The assembler lays that out, and the result is then given the
// signatures, hints and lines of the bytecode.
#include "producer/stack/compile.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "consumer/error.hpp"
#include "consumer/io/text.hpp"
#include "producer/assembler/assembler.hpp"
#include "producer/stack/generate.hpp"

namespace fpcc::bytecode {
namespace {

// Code that several labels reach is copied for each.
constexpr std::size_t max_copied_steps = 200'000;

class Compiler {
 public:
  Compiler(const Source& source, StackUse stack_use) : source_(source), code_(parse(source)) {
    std::size_t steps = 0;
    for (const std::string& label : code_.declared) {
      if (code_.is_import(label)) continue;
      steps +=
          procedures_.emplace(label, make_procedure(code_, label)).first->second.typings.size();
      if (steps > max_copied_steps)
        code_.types.at(label).place.fail(
            "with shared code copied for each label, there are more than " +
            std::to_string(max_copied_steps) + " instructions");
    }
    if (stack_use == StackUse::declared) declare_stacks();
    for (auto& [label, procedure] : procedures_)
      if (signature(label).stack < need(procedure)) procedure.tested = need(procedure);
  }

  Program run() {
    Listing listing;
    for (const std::string& label : code_.declared) {
      const LabelType& type = code_.types.at(label);
      const char* directive = type.role == LabelType::imported   ? ".extern "
                              : type.role == LabelType::exported ? ".export "
                                                                 : ".procedure ";
      listing.add(directive + assembly_name(label) + "()", type.place);
      if (type.role != LabelType::imported) generate(code_, procedures_.at(label), listing);
    }
    Program program = assemble(source_.name(), listing.text);
    const auto trace = [&](SourceLine& line) {
      line = source_.line_at(listing.origins[line.number - 1]);
    };
    std::ranges::for_each(program.lines, trace);
    for (auto& [offset, hints] : program.hints)
      for (Assertion& hint : hints) trace(hint.source);
    add_signatures(program);
    add_hints(listing.annotated, program);

    return program;
  }

 private:
  Signature& signature(const std::string& label) { return code_.types.at(label).signature; }

  Word need(const Procedure& procedure) {
    Word most = 0;
    for (const std::string& callee : procedure.callees)
      most = std::max(most, signature(callee).stack);
    return procedure.frame + most;
  }

  // Callees first. A recursive procedure is left to test, and so cannot be shown to return.
  void declare_stacks() {
    std::set<std::string> open;
    for (const auto& [label, procedure] : procedures_) open.insert(label);
    const auto is_open = [&](const std::string& label) { return open.contains(label); };
    for (std::size_t before = 0; std::exchange(before, open.size()) != open.size();)
      for (const auto& [label, procedure] : procedures_)
        if (is_open(label) && std::ranges::none_of(procedure.callees, is_open)) {
          signature(label).stack = need(procedure);
          open.erase(label);
        }
  }

  void add_signatures(Program& program) {
    Linkage& linkage = program.linkage;
    linkage.exports.clear();
    for (auto* list : {&program.module.entries, &program.procedures, &linkage.imports})
      for (Entry& entry : *list) {
        const std::string label = entry.signature.name.substr(assembly_name("").size());
        const LabelType& type = code_.types.at(label);
        entry.signature = type.signature;
        if (type.role == LabelType::exported) linkage.exports.insert(label);
        if (type.role != LabelType::internal) linkage.label_types[label] = type.text;
      }
    for (const auto& [name, type] : code_.auxiliaries) linkage.auxiliaries.push_back(name);
  }

  // An invariant holds on the way from each label whose type gives its names a meaning.
  void add_hints(const std::vector<Annotated>& annotated, Program& program) const {
    std::map<std::size_t, Error> failures;
    std::set<std::size_t> stated;
    for (const auto& [step, label, context] : annotated)
      for (const Cursor& invariant : code_.steps[step].invariants) try {
          const Assertion hint{read_invariant(invariant, context), std::nullopt,
                               source_.line_at(invariant.place())};
          program.hints[program.labels.at(label)].push_back(hint);
          stated.insert(invariant.place().line);
        } catch (const Error& error) {
          failures.emplace(invariant.place().line, error);
        }
    for (const auto& [line, error] : failures)
      if (!stated.contains(line)) throw Error(error);
  }

  const Source& source_;
  Bytecode code_;
  std::map<std::string, Procedure> procedures_;
};

}  // namespace

Program compile(const std::string& source_name, std::string_view bytes, StackUse stack_use) {
  const Source source(source_name, decode_text(bytes, source_name));
  return Compiler(source, stack_use).run();
}

}  // namespace fpcc::bytecode
