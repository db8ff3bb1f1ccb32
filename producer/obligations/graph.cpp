#include "producer/obligations/graph.hpp"

#include <algorithm>

namespace fpcc::obligations {

using namespace logic;

namespace {

// A symbol is a variable, or a register of a register file such as `R 3`.
Term variable_of(Term symbol) { return symbol->kind == Kind::apply ? symbol->parts[0] : symbol; }

}  // namespace

bool dominates(const Point* upper, const Point* lower) {
  while (lower->depth > upper->depth)
    lower = lower->jump->depth >= upper->depth ? lower->jump : lower->parent;
  return lower == upper;
}

Point* Graph::below(Point* parent) {
  const Point* near = parent->jump;
  const bool merges = near != nullptr && near->jump != nullptr &&
                      parent->depth - near->depth == near->depth - near->jump->depth;
  return &points_.emplace_back(Point{parent, merges ? near->jump : parent, parent->depth + 1,
                                     points_.size(), parent->condition, parent->cut});
}

Term Graph::integer_variable(Point* point, std::string_view name) {
  Term variable = other_variable(point, name);
  variables_[variable].is_integer = true;
  return variable;
}

Term Graph::other_variable(Point* point, std::string_view name) {
  Term variable = fresh_variable(name);
  variables_[variable].points.push_back(point);
  return variable;
}

Term Graph::memory_after(Point* point, MemoryStep step) {
  Term memory = other_variable(point, "m");
  memories_.emplace(memory, std::move(step));
  return memory;
}

const MemoryStep* Graph::step_to(Term memory) const {
  const auto found = memories_.find(memory);
  return found == memories_.end() ? nullptr : &found->second;
}

const Terms& Graph::symbols_of(Term term) {
  if (const auto found = symbols_.find(term); found != symbols_.end()) return found->second;
  Terms symbols;
  if (variables_.contains(variable_of(term))) {
    symbols.push_back(term);
  } else {
    for (Term part : term->parts)
      for (Term symbol : symbols_of(part))
        if (std::ranges::find(symbols, symbol) == symbols.end()) symbols.push_back(symbol);
  }
  return symbols_[term] = std::move(symbols);
}

bool Graph::is_visible(Term term, const Point* point) {
  return std::ranges::all_of(symbols_of(term), [&](Term symbol) {
    return std::ranges::any_of(variables_.at(variable_of(symbol)).points,
                               [&](const Point* bound) { return dominates(bound, point); });
  });
}

void Graph::restrict(Term claim) {
  for (Terms pending{claim}; !pending.empty();) {
    const Terms& symbols = symbols_of(pending.back());
    pending.pop_back();
    for (Term symbol : symbols)
      if (restricted_.insert(symbol).second)
        std::ranges::copy(std::exchange(definitions_[symbol], {}), std::back_inserter(pending));
  }
}

void Graph::define(Point* point, Term variable, Term proof, Term claim, Tier tier) {
  defined_ = variable;
  assume(point, proof, claim, tier);
  defined_ = nullptr;
}

bool Graph::is_integer_symbol(Term term) const {
  const auto found = variables_.find(variable_of(term));
  return found != variables_.end() && (found->second.is_integer || term->kind == Kind::apply);
}

Term Graph::memory_before_loop(Term memory, const Point* point) const {
  const MemoryStep* step = step_to(memory);
  const bool is_head =
      step != nullptr && step->cut != nullptr && step->cut->is_loop && step->cut->inner == point;
  return is_head ? step->previous : memory;
}

Fact* Graph::add(Fact fact) {
  fact.defines = defined_;
  if (defined_ == nullptr || is_restricted(defined_))
    restrict(fact.claim);
  else
    definitions_[defined_].push_back(fact.claim);
  Fact* added = &facts_.emplace_back(std::move(fact));
  added->point->facts.push_back(added);
  const auto serial = [](const Fact* each) { return each->point->serial; };
  for (Term symbol : symbols_of(added->claim)) {
    std::vector<Fact*>& about = by_symbol_[symbol];
    about.insert(std::ranges::upper_bound(about, serial(added), {}, serial), added);
  }
  return added;
}

void Graph::assume(Point* point, Term proof, Term claim, Tier tier) {
  if (is_call(claim, "And", 2)) {
    assume(point, first_of(proof), claim->parts[1], tier);
    assume(point, second_of(proof), claim->parts[2], tier);
  } else if (claim != truth()) {
    Fact* fact = add({point, proof, claim, tier});
    // No symbol leads to a closed fact, so it is kept among the conditions.
    if (symbols_of(claim).empty()) fact->earlier_condition = std::exchange(point->condition, fact);
  }
}

Point* Graph::branch(Point* from, Term proof, Term condition) {
  Point* point = below(from);
  point->condition = add({point, proof, condition});
  point->condition->earlier_condition = from->condition;
  return point;
}

Cut* Graph::cut(Point* outer, bool is_loop) {
  Cut* made = &cuts_.emplace_back(Cut{outer, below(outer), is_loop});
  made->inner->cut = made;
  return made;
}

Fact* Graph::propose(Cut* cut, Term claim, Tier tier) {
  Fact*& fact = cut->by_claim[claim];
  if (fact == nullptr)
    fact = cut->candidates.emplace_back(
        add({cut->inner, fresh_variable("invariant"), claim, tier, cut}));
  return fact;
}

bool Graph::can_export(Term claim, const Cut& join) {
  return std::ranges::all_of(symbols_of(claim), [&](Term symbol) {
    return variables_.at(variable_of(symbol)).is_integer || is_visible(symbol, join.outer);
  });
}

// The join binds a path's own variables again, under the same names; other paths pass zero.
void Graph::export_variables(Term claim, Cut& join) {
  for (Term symbol : symbols_of(claim)) {
    if (is_visible(symbol, join.inner)) continue;
    for (Edge& edge : join.edges)
      edge.values[symbol] = is_visible(symbol, edge.point) ? symbol : number(0);
    variables_.at(symbol).points.push_back(join.inner);
    join.ghosts.push_back(symbol);
  }
}

void Graph::propose_paths(Cut* join) {
  if (join->is_loop || std::exchange(join->has_paths, true)) return;
  for (const Edge& edge : join->edges)
    for (Cut* inner = edge.point->cut; inner != join->outer->cut; inner = inner->outer->cut)
      propose_paths(inner);
  Term taken = integer_variable(join->inner, "path");
  join->ghosts.push_back(taken);
  propose(join, between(number(0), number(std::ssize(join->edges)), taken), Tier::paths);
  for (std::size_t i = 0; i < join->edges.size(); ++i) {
    Term index = number(static_cast<std::int64_t>(i));
    join->edges[i].values[taken] = index;
    const auto record = [&](Term claim, Fact* original, Term defines) {
      if (!can_export(claim, *join)) return;
      export_variables(claim, *join);
      defined_ = defines;
      Fact* fact = propose(join, implies(eq(taken, index), claim), Tier::paths);
      defined_ = nullptr;
      if (fact->path) return;
      fact->path = i;
      fact->original = original;
    };
    for (const Terms* named : {&join->variables, &join->cells})
      for (Term variable : *named)
        record(eq(variable, join->edges[i].values.at(variable)), nullptr, variable);
    for (Point* point = join->edges[i].point; point != join->outer; point = point->parent)
      for (Fact* fact : point->facts)
        if (!fact->is_dropped) record(fact->claim, fact, fact->defines);
  }
}

}  // namespace fpcc::obligations
