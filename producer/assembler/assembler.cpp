// Runs the passes and puts the Program together.
#include "producer/assembler/assembler.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "consumer/error.hpp"
#include "consumer/io/text.hpp"
#include "consumer/loader/validation.hpp"
#include "consumer/reader/policy_text.hpp"
#include "producer/assembler/code_layout.hpp"
#include "producer/assembler/declarations.hpp"

namespace fpcc {
namespace {

using namespace assembly;

constexpr Word code_base = image_start / 4;

// The first mention of a name, for an error found once a signature has been read.
Cursor mention(const Declaration& declaration, const std::string& name) {
  for (Cursor cursor : declaration.lines)
    for (; !cursor.at_end(); cursor.take())
      if (cursor.peek() == name) return cursor;
  return declaration.lines.front();
}

class Assembler {
 public:
  Assembler(const Source& source, const AssemblyOptions& options)
      : source_(source),
        survey_(survey(source, options.definitions)),
        imports_{.offered = options.hosts} {}

  Program run() {
    program_.source_name = source_.name();
    program_.types = read_types(source_, survey_);
    parameters_ = functions_ = read_theory(source_, survey_, program_.theory);
    for (const Declaration& declaration : survey_.declarations) {
      if (declaration.directive == ".import") add_import(declaration);
      if (declaration.directive == ".extern") add_extern(declaration);
    }
    program_.linkage.auxiliaries = survey_.symbols.auxiliaries;
    if (program_.linkage.imports.empty() && !program_.linkage.auxiliaries.empty())
      fail("an .auxiliary relates exports to imports, and there is no .extern");

    std::vector<Item> items;
    for (std::size_t i = 0; i < survey_.statements.size(); ++i)
      read_instruction(survey_.statements[i], i, survey_.symbols, imports_, items);
    program_.module.imports = std::move(imports_.used);
    const CodeLayout layout(std::move(items), survey_.statements.size(),
                            survey_.constants.size_in_words());
    add_segments(layout.words(source_));
    for (std::size_t i = 0; i < survey_.statements.size(); ++i)
      program_.lines.resize(layout.offset_of(i + 1),
                            source_.line_at(survey_.statements[i].place()));
    for (const auto& [name, label] : survey_.symbols.labels)
      program_.labels[name] = layout.offset_of(label);

    for (const Declaration& declaration : survey_.declarations) {
      const Word offset = layout.offset_of(declaration.statement);
      if (declaration.starts_code()) add_entry(declaration, offset);
      if (declaration.directive == ".variant" || declaration.directive == ".decreases")
        (declaration.directive == ".variant" ? program_.variants : program_.measures)[offset] =
            read_variant(source_, declaration, survey_.symbols, program_, parameters_);
      if (declaration.directive == ".use")
        program_.citations[offset].push_back(
            read_citation(source_, declaration, survey_.symbols, program_, parameters_));
      if (declaration.directive != ".invariant") continue;
      for (Assertion& hint :
           read_hints(source_, declaration, survey_.symbols, program_, parameters_))
        program_.hints[offset].push_back(std::move(hint));
    }
    if (program_.module.entries.empty())
      fail("there is no entry point: put `.entry NAME(...)` before its first instruction");
    return std::move(program_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw Error(Failure::unusable, source_.name() + ": " + cause);
  }

  Signature read_new_signature(const Declaration& declaration) {
    Signature signature =
        read_declared_signature(source_, declaration, survey_.symbols, program_.types, functions_);
    try {
      validate(signature);
    } catch (const Error& error) {
      const std::string cause = error.what();  // it starts with the register at fault, if one is
      mention(declaration, cause.substr(0, cause.find(' '))).fail(cause);
    }
    if (!declared_.emplace(declaration.directive != ".import", signature.name).second)
      declaration.lines.front().fail("'" + signature.name + "' is already declared");
    return signature;
  }

  void add_import(const Declaration& declaration) {
    imports_.used.push_back(read_new_signature(declaration));
  }

  void add_extern(const Declaration& declaration) {
    Signature signature = read_new_signature(declaration);
    refuse_labels(declaration, signature);
    program_.linkage.add_import(std::move(signature));
  }

  static void refuse_labels(const Declaration& declaration, const Signature& signature) {
    for (const Parameter& parameter : signature.parameters)
      if (parameter.kind == Parameter::label)
        mention(declaration, parameter.name).fail("a label cannot be passed between modules");
  }

  void add_entry(const Declaration& declaration, Word offset) {
    Signature signature = read_new_signature(declaration);
    for (Parameter& parameter : signature.parameters) {
      if (parameter.kind != Parameter::label) continue;
      const auto label = program_.labels.find(parameter.name);
      if (label == program_.labels.end() || label->second >= program_.lines.size())
        mention(declaration, parameter.name)
            .fail("'" + parameter.name + "' is not the label of an instruction");
      parameter.detail = {Formula::number, std::int64_t{label->second} - offset};
    }
    parameters_ = parameter_scope(signature.parameters, 0);
    parameters_.merge(auxiliary_scope(survey_.symbols));
    parameters_.insert(functions_.begin(), functions_.end());
    if (declaration.directive == ".export") {
      refuse_labels(declaration, signature);
      program_.linkage.exports.insert(signature.name);
    }
    const bool is_entry = declaration.directive != ".procedure";
    (is_entry ? program_.module.entries : program_.procedures)
        .push_back({code_base + offset, std::move(signature)});
  }

  void add_segments(std::vector<Word> code) {
    std::vector<Segment>& segments = program_.module.segments;
    segments.push_back({Region::code, code_base, static_cast<Word>(code.size()), std::move(code)});
    const auto add = [&](Region region, const DataSection& section) {
      const Word base = segments.back().base + segments.back().size;
      if (std::uint64_t{base} + section.size_in_words() > arguments_start / 4)
        fail("the code, constants and data take more than " +
             std::to_string(arguments_start - image_start) + " bytes");
      if (section.size_in_words() > 0) segments.push_back(section.segment(region, base));
    };
    add(Region::constants, survey_.constants);
    add(Region::data, survey_.data);
  }

  const Source& source_;
  Survey survey_;
  Imports imports_;
  std::set<std::pair<bool, std::string>> declared_;  // imports have names of their own
  Scope parameters_;                                 // of the latest .entry or .procedure
  Scope functions_;
  Program program_;
};

}  // namespace

Program assemble(const std::string& source_name, std::string_view bytes,
                 const AssemblyOptions& options) {
  const Source source(source_name, decode_text(bytes, source_name));
  return Assembler(source, options).run();
}

}  // namespace fpcc
