#include "producer/coq/statement.hpp"

#include "consumer/io/text.hpp"
#include "machine/instruction.hpp"

namespace fpcc::coq {
namespace {

using kernel::Constant;
using kernel::Term;

// The loader's terms leave nothing out, and have no binder but a function of one variable.
class Writer {
 public:
  Writer(const Names& names, const Segment* segment) : names_(names), segment_(segment) {}

  std::string text(const Term* term) {
    switch (term->kind) {
      case Term::variable: return "i";
      case Term::sort: return "Prop";
      case Term::global: return names_.of(term->constant);
      case Term::lambda: return "fun i => " + text(term->parts[0]);
      case Term::pi: return text(term->parts[0]) + " -> " + text(term->parts[1]);
      case Term::integer: return mpz_class(term->number).get_str();
      default: break;
    }
    const Constant* head = head_of(term)->constant;
    std::string result = names_.of(head);
    for (std::size_t i = 1; i < term->parts.size(); ++i) {
      const Term* part = term->parts[i];
      const bool is_choice = head->role == Constant::ifle && i > 3;
      if (segment_ != nullptr && is_choice && part->kind == Term::integer)
        result += word(part);
      else
        result += (head->name == "cons" && i == 2 ? "\n    " : " ") + argument(part);
    }
    return result;
  }

 private:
  std::string argument(const Term* term) {
    const bool is_negative = term->kind == Term::integer && mpz_sgn(term->number) < 0;
    return term->parts.empty() && !is_negative ? text(term) : "(" + text(term) + ")";
  }

  std::string word(const Term* term) {
    const auto value = static_cast<Word>(mpz_get_ui(term->number));
    std::string remark = std::to_string(offset_);
    if (segment_->region == Region::code)
      remark += ": " + disassemble(value, std::int64_t{segment_->base} + offset_);
    ++offset_;
    return "\n    " + hexadecimal(value) + " " + comment(remark);
  }

  const Names& names_;
  const Segment* segment_;
  Word offset_ = 0;
};

}  // namespace

std::string write_statement(const Statement& statement, const Module& module, Names& names) {
  std::map<std::string_view, std::size_t> counts;
  std::string text;
  for (const Constant* definition : statement.definitions) {
    // The loader calls them "the policy", "a signature" and so on.
    const std::string_view kind = definition->name.substr(definition->name.rfind(' ') + 1);
    const std::size_t index = counts[kind]++;
    const bool is_single = definition->name.starts_with("the ") && kind != "theorem";
    names.set(definition,
              "the_" + std::string(kind) + (is_single ? "" : "_" + std::to_string(index)));
    const Segment* segment = kind == "words" ? &module.segments.at(index) : nullptr;
    if (segment != nullptr)
      text += comment(region_names.at(static_cast<std::size_t>(segment->region))) + '\n';
    if (kind == "signature")
      text += comment("The entry point " + module.entries.at(index).signature.name) + '\n';
    Writer writer(names, segment);
    text +=
        "Definition " + names.of(definition) + " : " + writer.text(definition->type) + " :=\n  ";
    text += writer.text(definition->value) + ".\n\n";
  }
  return text;
}

}  // namespace fpcc::coq
