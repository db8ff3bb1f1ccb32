#include "producer/coq/inductive.hpp"

#include "producer/coq/elaborator.hpp"

namespace fpcc::coq {
namespace {

using kernel::Constant;
using kernel::Term;

std::size_t count_pis(const Term* type) {
  std::size_t count = 0;
  for (; type->kind == Term::pi; type = type->parts[1]) ++count;
  return count;
}

const Term* conclusion_of(const Term* type) {
  while (type->kind == Term::pi) type = type->parts[1];
  return type;
}

// A proposition whose indices are its only constructor's first fields, like Acc. Coq eliminates
// it into data only if those are declared as parameters, which changes no type.
bool has_fields_as_indices(const kernel::Constants& constructors, const Constant* family) {
  if (constructors.size() != 1 || conclusion_of(family->type)->index != kernel::prop_sort)
    return false;
  std::size_t index = count_pis(constructors[0]->type);
  return std::ranges::all_of(arguments_of(conclusion_of(constructors[0]->type)), [&](auto* given) {
    return given->kind == Term::variable && given->index + 1 == index--;
  });
}

class Writer {
 public:
  Writer(const kernel::Constants& declared, const kernel::Builtins& builtins, const Names& names,
         Budget& budget)
      : elaborator_(builtins, names, budget), names_(names), family_(declared[0]) {
    for (const Constant* each : declared)
      if (each->role == Constant::constructor) constructors_.push_back(each);
    parameters_ = has_fields_as_indices(constructors_, family_) ? count_pis(family_->type)
                                                                : family_->parameters;
  }

  std::string family(BinderNames binders) {
    binders.resize(1 + constructors_.size());
    // Fields that become parameters give them their names.
    const std::vector<std::string>& first = binders[constructors_.empty() ? 0 : 1];
    std::string text =
        "Inductive " + names_.of(family_) + heading(family_, 0, parameters_, first) + " :=";
    for (std::size_t c = 0; c < constructors_.size(); ++c)
      text +=
          "\n  | " + names_.of(constructors_[c]) +
          heading(constructors_[c], parameters_, count_pis(constructors_[c]->type), binders[1 + c]);
    return text + ".\n";
  }

  std::string eliminator(const Constant* eliminator) {
    const std::size_t motive = family_->parameters;
    const std::size_t first_index = motive + 1 + constructors_.size();
    const std::size_t major = eliminator->arity - 1;
    // Fields are numbered from where the indices were, so those that are indices coincide.
    const std::size_t first_free = first_index + parameters_ - family_->parameters;
    const bool recurs = std::ranges::any_of(eliminator->rules, std::identity());
    std::string text = (recurs ? "Fixpoint " : "Definition ") + names_.of(eliminator) +
                       heading(eliminator, 0, eliminator->arity, {},
                               recurs ? " {struct " + variable_name(major) + "}" : "");
    text += " :=\n  match " + variable_name(major) + " in " + names_.of(family_) + blanks() +
            variables(first_free, major) + " return " + variable_name(motive) +
            variables(first_index, major + 1) + " with";
    for (std::size_t c = 0; c < constructors_.size(); ++c) {
      const std::size_t end = first_index + count_pis(constructors_[c]->type) - motive;
      const Term* rule = eliminator->rules[c];
      text += "\n  | " + names_.of(constructors_[c]) + blanks() + variables(first_free, end) +
              " => " +
              (rule == nullptr ? variable_name(motive + 1 + c) + variables(first_index, end)
                               : elaborator_.out.plain_text(elaborator_.verbatim(rule, end)));
    }
    return text + "\n  end.\nStrategy expand [" + names_.of(eliminator) + "].\n";
  }

 private:
  // The constant's type as "(x : A) (y : B) : C", with binders `first` to `end` before the colon.
  std::string heading(const Constant* constant, std::size_t first, std::size_t end,
                      const std::vector<std::string>& binders, const std::string& remark = "") {
    Expression type = elaborator_.type(constant->type);
    std::vector<std::string> outer;
    std::string text;
    for (std::size_t level = 0; level < end; ++level, type = type->parts[0]) {
      const std::string name = variable_name(level, binders);
      if (level >= first)
        text += " (" + name + " : " + elaborator_.out.plain_text(type->parts[1], outer) + ")";
      outer.push_back(name);
    }
    return text + remark + " : " + elaborator_.out.plain_text(type, outer);
  }

  [[nodiscard]] std::string blanks() const {
    std::string text;
    for (std::size_t i = 0; i < parameters_; ++i) text += " _";
    return text;
  }
  static std::string variables(std::size_t first, std::size_t end) {
    std::string text;
    for (; first < end; ++first) text += ' ' + variable_name(first);
    return text;
  }

  Elaborator elaborator_;
  const Names& names_;
  const Constant* family_;
  kernel::Constants constructors_;
  std::size_t parameters_ = 0;  // as Coq counts them
};

}  // namespace

InductiveText write_inductive(const kernel::Constants& declared, const kernel::Builtins& builtins,
                              const Names& names, Budget& budget, BinderNames binders) {
  Writer writer(declared, builtins, names, budget);
  InductiveText text{writer.family(std::move(binders)), ""};
  for (const Constant* each : declared)
    if (each->role == Constant::eliminator) text.eliminators += writer.eliminator(each);
  return text;
}

}  // namespace fpcc::coq
