#include "producer/language/shorten.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "producer/language/holes.hpp"

namespace fpcc::language {
namespace {

class Shortener {
 public:
  Shortener(const Environment& environment, Shortening way)
      : environment_(environment), way_(way) {}

  // `has_goal` says whether the kernel checks the term against a type, or must infer one.
  Term shorten(Term term, bool has_goal) {
    if (term->parts.empty() || term->kind == Kind::pi) return term;
    auto& done = done_.at(has_goal ? 1 : 0);
    if (const auto found = done.find(term); found != done.end()) return found->second;
    const Nesting nested;
    Term result = nullptr;
    if (term->kind == Kind::let)
      result = let(term, has_goal);
    else if (term->kind == Kind::apply)
      result = application(term, has_goal);
    else
      result =
          map_parts(term, [&](Term part) { return shorten(part, term->kind == Kind::lambda); });
    return done[term] = result;
  }

 private:
  Term let(Term term, bool has_goal) {
    Terms parts = term->parts;
    if (parts[2] == parts[0] && has_goal) return shorten(parts[1], true);
    parts[2] = shorten(parts[2], has_goal);
    if (!occurs(parts[0], parts[2])) return parts[2];
    parts[1] = shorten(parts[1], parts.size() == 4);
    return logic::with_parts(term, parts);
  }

  // A connective's eliminator restates its parameters and the goal. The lemmas of core.proof do
  // not.
  Term without_eliminator(Term term, bool has_goal) const {
    const Constant* eliminator = environment_.find_head(term, Role::eliminator);
    if (eliminator == nullptr || environment_.find("exists_cases") == nullptr ||
        argument_count(term) != eliminator->subject_index() + 1)
      return nullptr;
    const Terms arguments = arguments_of(term);
    Term motive = arguments[eliminator->parameters];
    if (motive->kind != Kind::lambda || occurs(motive->parts[0], motive->parts[1])) return nullptr;
    const std::string& name = head_of(term)->name;
    const Terms subject = joined(slice(arguments, 0, eliminator->parameters), {arguments.back()});
    const Terms cases = slice(arguments, eliminator->parameters + 1, arguments.size() - 1);
    if (name == "False.ind") return logic::call("absurd", {motive->parts[1], subject[0]});
    if (name == "Or.ind" || name == "Exists.ind")
      return logic::call(name == "Or.ind" ? "or_cases" : "exists_cases",
                         joined({subject[0], subject[1], motive->parts[1], subject[2]}, cases));
    if (name != "And.ind" || !has_goal || cases[0]->kind != Kind::lambda ||
        cases[0]->parts[1]->kind != Kind::lambda || !is_inferable(subject[2]))
      return nullptr;
    Term pair = subject[2]->kind == Kind::variable ? subject[2] : logic::fresh_variable("pair");
    const Terms named{subject[0], subject[1], pair};
    const Terms& second = cases[0]->parts[1]->parts;
    Term body = logic::let(cases[0]->parts[0], logic::call("and_left", named),
                           logic::let(second[0], logic::call("and_right", named), second[1]));
    return pair == subject[2] ? body : logic::let(pair, subject[2], body);
  }

  Term application(Term term, bool has_goal) {
    if (Term other = without_eliminator(term, has_goal)) return shorten(other, has_goal);
    Term head = head_of(term);
    Terms arguments = arguments_of(term);
    bool infers_first = head->kind == Kind::constant && head->id > 0;
    const Constant* constant = infers_first ? nullptr : environment_.find_head(term);
    for (std::size_t count = constant != nullptr && is_rule(*constant) ? arguments.size() : 0;
         count > 0; --count) {
      if (!can_omit(*constant, arguments, count, has_goal, infers_first)) continue;
      head = logic::constant(head->name, count);
      arguments = slice(arguments, count);
      break;
    }
    for (std::size_t i = 0; i < arguments.size(); ++i)
      arguments[i] = shorten(arguments[i], i > 0 || !infers_first);
    return logic::apply(shorten(head, false), arguments);
  }

  // Only a proof can leave arguments out, since the result then has no value.
  [[nodiscard]] bool is_rule(const Constant& constant) const {
    if (constant.role == Role::constructor)
      return conclusion_of(environment_.at(constant.family).type) == logic::sort(0);
    return constant.role == Role::plain && constant.value == nullptr && !constant.is_primitive;
  }

  // Follows Checker::application: first the goal is searched, then the first argument's type.
  bool can_omit(const Constant& constant, const Terms& arguments, std::size_t count, bool has_goal,
                bool& infers_first) const {
    Bindings missing;
    Term rest = constant.type;
    for (; missing.size() < count; rest = rest->parts[2]) {
      if (rest->kind != Kind::pi) return false;
      missing.emplace_back(rest->parts[0], arguments[missing.size()]);
    }
    Term result = rest;
    for (std::size_t i = count; i < arguments.size() && result != nullptr; ++i)
      result = result->kind == Kind::pi ? result->parts[2] : nullptr;
    if (has_goal && result != nullptr && !recover(result, missing)) return false;
    if (missing.empty()) return true;
    if (count == arguments.size() || rest->kind != Kind::pi || !is_inferable(arguments[count]))
      return false;
    return infers_first = recover(rest->parts[1], missing) && missing.empty();
  }

  // Removes what the pattern gives from `missing`. False if it might give something else.
  bool recover(Term pattern, Bindings& missing) const {
    if (way_ == Shortening::bold)
      std::erase_if(missing, [&](const auto& binding) {
        return binding.first == pattern && environment_.find_head(binding.second) != nullptr;
      });
    const Constant* head = environment_.find_head(pattern);
    if (head == nullptr) return true;
    const std::size_t found = std::erase_if(missing, [&](const auto& binding) {
      return std::ranges::count(pattern->parts, binding.first) != 0;
    });
    const bool computes = head->role == Role::eliminator || head_of(pattern)->name == "ifle";
    return found == 0 || (!computes && (head->value == nullptr || way_ == Shortening::bold));
  }

  const Environment& environment_;
  Shortening way_;
  std::array<std::unordered_map<Term, Term>, 2> done_;
};

}  // namespace

Term shorten(Term proof, const Environment& environment, Shortening way) {
  return Shortener(environment, way).shorten(proof, true);
}

}  // namespace fpcc::language
