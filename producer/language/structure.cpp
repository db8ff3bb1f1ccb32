#include "producer/language/structure.hpp"

#include <algorithm>
#include <deque>
#include <unordered_map>
#include <unordered_set>

#include "producer/language/syntax.hpp"

namespace fpcc::language {
namespace {

constexpr std::size_t deepest_nesting = 40'000;
thread_local std::size_t nesting = 0;

struct Summary {
  bool is_known = false;
  bool has_holes = false;
  Terms variables;
};

const Summary& summary_of(Term term) {
  thread_local std::deque<Summary> summaries;  // by serial; a deque keeps references valid
  if (summaries.size() <= term->serial) summaries.resize(term->serial + 1);
  if (summaries[term->serial].is_known) return summaries[term->serial];
  const Nesting nested;
  Summary result{true, term->kind == Kind::hole, {}};
  if (term->kind == Kind::variable) result.variables = {term};
  for (std::size_t i = is_binder(term) ? 1 : 0; i < term->parts.size(); ++i) {
    const Summary& part = summary_of(term->parts[i]);
    result.has_holes |= part.has_holes;
    Terms added = part.variables;
    if (is_binder(term) && i == body_index(term)) std::erase(added, term->parts[0]);
    Terms merged;
    std::ranges::set_union(result.variables, added, std::back_inserter(merged), logic::BySerial{});
    result.variables = std::move(merged);
  }
  return summaries[term->serial] = std::move(result);
}

}  // namespace

Nesting::Nesting() {
  if (nesting == deepest_nesting) throw Mistake{{}, "a term is nested too deeply", {}, true};
  ++nesting;
}

Nesting::~Nesting() { --nesting; }

Term lambdas(const Terms& variables, Term body) {
  for (std::size_t i = variables.size(); i-- > 0;) body = logic::lambda(variables[i], body);
  return body;
}

Term conclusion_of(Term type) {
  while (type->kind == Kind::pi) type = type->parts[2];
  return type;
}

bool has_holes(Term term) { return summary_of(term).has_holes; }

const Terms& free_variables(Term term) { return summary_of(term).variables; }

bool occurs(Term variable, Term term) {
  return std::ranges::binary_search(free_variables(term), variable, logic::BySerial{});
}

Term map_parts(Term term, const std::function<Term(Term)>& change) {
  if (term->parts.empty()) return term;
  const Nesting nested;
  Terms parts = term->parts;
  for (std::size_t i = is_binder(term) ? 1 : 0; i < parts.size(); ++i) parts[i] = change(parts[i]);
  return logic::with_parts(term, parts);
}

Term replace(Term term, const std::function<Term(Term)>& replacement) {
  std::unordered_map<Term, Term> done;
  const std::function<Term(Term)> visit = [&](Term part) {
    if (const auto found = done.find(part); found != done.end()) return found->second;
    Term result = replacement(part);
    return done[part] = result != nullptr ? result : map_parts(part, visit);
  };
  return visit(term);
}

Term find_subterm(Term term, const std::function<bool(Term)>& wanted) {
  const Terms& in_scope = free_variables(term);
  std::unordered_set<Term> seen;
  for (Terms waiting{term}; !waiting.empty();) {
    Term part = waiting.back();
    waiting.pop_back();
    if (!seen.insert(part).second) continue;
    if (std::ranges::includes(in_scope, free_variables(part), logic::BySerial{}) && wanted(part))
      return part;
    waiting.insert(waiting.end(), part->parts.rbegin(), part->parts.rend() - is_binder(part));
  }
  return nullptr;
}

}  // namespace fpcc::language
