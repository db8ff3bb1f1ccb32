// Z3 is first asked about the integers, with little work allowed: it answers at once or not at all.
// Failing that it is asked about the rationals, and each model that it offers is either made
// integral or ruled out by cutting planes.
#include "producer/solver/oracle.hpp"

#include <z3++.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <unordered_set>
#include <utility>

#include "consumer/error.hpp"
#include "producer/solver/cuts.hpp"
#include "producer/solver/watchdog.hpp"

namespace fpcc::solver {
namespace {

// In the units of Z3's rlimit.
constexpr unsigned work_a_formula = 300;
constexpr unsigned work_on_rationals = 5000000;
constexpr std::size_t effort_of_giving_up = 10000;
constexpr std::size_t cost_of_a_hard_query = 100;
constexpr std::chrono::seconds watchdog_period{60};

using Positions = std::vector<std::size_t>;

class Scope {
 public:
  explicit Scope(z3::solver& solver) : solver_(solver) { solver_.push(); }
  ~Scope() { Z3_solver_pop(solver_.ctx(), solver_, 1); }
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;

 private:
  z3::solver& solver_;
};

Positions first_positions(std::size_t count) {
  Positions all(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

// One incremental Z3 solver, whose unknowns all have one sort.
class Domain {
 public:
  explicit Domain(const z3::sort& sort)
      : solver(sort.ctx(), z3::solver::simple()), context_(sort.ctx()), sort_(sort) {
    allow(work_on_rationals);
  }

  void allow(unsigned work) {
    if (std::exchange(allowance_, work) == work) return;
    z3::params settings(context_);
    settings.set("rlimit", work);
    settings.set("ctrl_c", false);
    settings.set("arith.solver", 2U);  // the older simplex, which is quicker on these problems
    solver.set(settings);
  }

  z3::expr unknown(std::size_t number) {
    return context_.constant(context_.int_symbol(static_cast<int>(number)), sort_);
  }

  z3::expr sum(const Values& coefficients) {
    z3::expr_vector parts(context_);
    for (const auto& [number, times] : coefficients) {
      parts.push_back(times == 1 ? unknown(number) : numeral(times) * unknown(number));
    }
    return parts.empty() ? numeral(0) : z3::sum(parts);
  }

  z3::expr at_least_zero(const Linear& form) {
    return sum(form.coefficients) >= numeral(-form.constant);
  }

  const z3::expr& translate(const Formula* formula) {
    const auto found = translations_.find(formula);
    if (found != translations_.end()) return found->second;
    return translations_.emplace(formula, translate_anew(formula)).first->second;
  }

  mpq_class value(const z3::model& model, std::size_t number) {
    const z3::expr result = model.eval(unknown(number), true);
    return mpq_class(Z3_get_numeral_string(context_, result));
  }

  z3::solver solver;

 private:
  z3::expr numeral(const mpz_class& number) {
    if (number.fits_slong_p()) return {context_, Z3_mk_int64(context_, number.get_si(), sort_)};
    return {context_, Z3_mk_numeral(context_, number.get_str().c_str(), sort_)};
  }

  z3::expr translate_anew(const Formula* formula) {
    const Linear& form = formula->constraint.form;
    switch (formula->shape) {
      case Shape::truth: return context_.bool_val(true);
      case Shape::falsity: return context_.bool_val(false);
      case Shape::inequality: return at_least_zero(form);
      case Shape::equation: return at_least_zero(form) && at_least_zero(form.negated());
      case Shape::conjunction: return translate(formula->left) && translate(formula->right);
      case Shape::disjunction: return translate(formula->left) || translate(formula->right);
      case Shape::implication: return !translate(formula->left) || translate(formula->right);
      case Shape::atom: break;
    }
    return context_.bool_const(("p" + std::to_string(formula->term->serial)).c_str());
  }

  z3::context& context_;
  z3::sort sort_;
  unsigned allowance_ = 0;
  std::unordered_map<const Formula*, z3::expr> translations_;
};

// The comparisons on which the truth of some formulas rests in a model.
class Implicant {
 public:
  Implicant(Domain& domain, const z3::model& model) : domain_(domain), model_(model) {}

  void justify(const Formula* formula) {
    if (!seen_.insert(formula).second) return;
    const bool value = holds(domain_.translate(formula));
    const Linear& form = formula->constraint.form;
    if (formula->shape == Shape::equation && !value) {
      deny(holds(domain_.at_least_zero(form)) ? form.negated() : form);
    } else if (formula->shape == Shape::inequality && !value) {
      deny(form);
    } else if (formula->is_arithmetic()) {
      constraints.push_back(formula->constraint);
      literals.push_back(domain_.translate(formula));
    } else if (formula->left != nullptr) {
      const bool needs_both = value == (formula->shape == Shape::conjunction);
      const bool is_inverted = formula->shape == Shape::implication;
      const bool left_agrees = (holds(domain_.translate(formula->left)) != is_inverted) == value;
      if (left_agrees) justify(formula->left);
      if (needs_both || !left_agrees) justify(formula->right);
    }
  }

  std::vector<Constraint> constraints;  // as they read over the integers
  std::vector<z3::expr> literals;

 private:
  bool holds(const z3::expr& formula) const { return model_.eval(formula, true).is_true(); }

  void deny(const Linear& form) {
    constraints.push_back({form.complement()});
    literals.push_back(!domain_.at_least_zero(form));
  }

  Domain& domain_;
  const z3::model& model_;
  std::unordered_set<const Formula*> seen_;
};

}  // namespace

struct Oracle::State {
  z3::context context;
  Domain integers{context.int_sort()};
  Domain rationals{context.real_sort()};
  std::vector<z3::expr> guards;
  std::unordered_map<unsigned, std::size_t> guard_positions;
  std::size_t effort = 0;
  std::size_t brief_allowance = 0;
  Watchdog watchdog{watchdog_period, [this] { context.interrupt(); }};

  // Asserts each formula under the guard of its position.
  void guard(Domain& domain, const Formulas& formulas) {
    while (guards.size() < formulas.size()) {
      guards.push_back(context.bool_const(("g" + std::to_string(guards.size())).c_str()));
      guard_positions[guards.back().id()] = guards.size() - 1;
    }
    for (std::size_t i = 0; i < formulas.size(); ++i) {
      domain.solver.add(!guards[i] || domain.translate(formulas[i]));
    }
  }

  void pose(const Formulas& formulas) {
    const auto size = static_cast<unsigned>(std::max<std::size_t>(formulas.size(), 32));
    integers.allow(work_a_formula * std::bit_ceil(size));
    guard(integers, formulas);
  }

  Outcome assume(Domain& domain, const Positions& positions) {
    ++effort;
    z3::expr_vector assumptions(context);
    for (const std::size_t position : positions) assumptions.push_back(guards[position]);
    z3::check_result result = z3::unknown;
    if (!watchdog.watch([&] { result = domain.solver.check(assumptions); })) {
      throw Error(Failure::exhausted, "Z3 ran for over a minute on one arithmetic query");
    }
    if (result != z3::unsat) return {result == z3::sat ? Status::satisfiable : Status::unknown};
    Outcome outcome{Status::contradictory};
    for (const z3::expr& used : domain.solver.unsat_core()) {
      outcome.core.push_back(guard_positions.at(used.id()));
    }
    std::ranges::sort(outcome.core);
    return outcome;
  }

  static void read_atoms(Domain& domain, const z3::model& model, const Vocabulary& wanted,
                         Model& result) {
    for (const Formula* atom : wanted.atoms) {
      if (model.eval(domain.translate(atom), true).is_true()) result.true_atoms.insert(atom->term);
    }
  }

  // Checks some of the formulas that were posed.
  Outcome check(const Formulas& formulas, const Positions& positions, const Vocabulary& wanted,
                std::size_t spent = 0) {
    Outcome outcome = assume(integers, positions);
    if (outcome.status == Status::unknown) {
      outcome = check_with_cuts(formulas, positions, wanted, spent);
      if (outcome.status == Status::unknown) effort += effort_of_giving_up;
      return outcome;
    }
    if (outcome.status == Status::contradictory) return outcome;
    if (wanted.unknowns.empty() && wanted.atoms.empty()) return outcome;
    const z3::model model = integers.solver.get_model();
    for (const std::size_t number : wanted.unknowns) {
      outcome.model.integers[number] = integers.value(model, number).get_num();
    }
    read_atoms(integers, model, wanted, outcome.model);
    return outcome;
  }

  Outcome check_with_cuts(const Formulas& formulas, const Positions& positions,
                          const Vocabulary& wanted, std::size_t spent) {
    const Scope scope(rationals.solver);
    guard(rationals, formulas);
    for (std::size_t work = spent; work < most_work;) {
      Outcome outcome = assume(rationals, positions);
      if (outcome.status != Status::satisfiable) return outcome;
      const z3::model model = rationals.solver.get_model();
      Implicant implicant(rationals, model);
      for (const std::size_t position : positions) implicant.justify(formulas[position]);
      IntegerAnswer answer = solve_in_integers(implicant.constraints, work);
      if (answer.solution) {
        for (const std::size_t number : wanted.unknowns) {
          outcome.model.integers[number] = (*answer.solution)[number];
        }
        read_atoms(rationals, model, wanted, outcome.model);
        return outcome;
      }
      if (!answer.conflict) break;
      z3::expr_vector conflict(context);
      for (const std::size_t i : *answer.conflict) conflict.push_back(implicant.literals[i]);
      rationals.solver.add(!z3::mk_and(conflict));
    }
    return {};
  }
};

Oracle::Oracle() : state_(std::make_unique<State>()) {}
Oracle::~Oracle() = default;

std::size_t Oracle::effort() const { return state_->effort; }

Outcome Oracle::check(const Formulas& formulas, const Vocabulary& wanted) {
  const Scope scope(state_->integers.solver);
  state_->pose(formulas);
  return state_->check(formulas, first_positions(formulas.size()), wanted);
}

Outcome Oracle::check_briefly(const Formulas& formulas, const Vocabulary& wanted) {
  std::size_t& allowance = state_->brief_allowance;
  if (allowance == 0) return {};
  const Scope scope(state_->integers.solver);
  state_->pose(formulas);
  const std::size_t before = state_->effort;
  Outcome outcome =
      state_->check(formulas, first_positions(formulas.size()), wanted, most_work - most_work / 16);
  const bool was_easy = state_->effort == before + 1;
  allowance -= std::min(allowance, formulas.size() * (was_easy ? 1 : cost_of_a_hard_query));
  return outcome;
}

void Oracle::allow_briefly(std::size_t allowance) { state_->brief_allowance = allowance; }

Outcome Oracle::check_with_fewest_clauses(const Formulas& formulas) {
  const Scope scope(state_->integers.solver);
  state_->pose(formulas);
  Outcome best = state_->check(formulas, first_positions(formulas.size()), {});
  for (const std::size_t candidate : Positions(best.core)) {
    const auto in_core = [&](std::size_t i) { return std::ranges::binary_search(best.core, i); };
    if (!formulas[candidate]->is_clause() || !in_core(candidate)) continue;
    Positions others;
    for (std::size_t i = 0; i < formulas.size(); ++i) {
      if (i != candidate && (!formulas[i]->is_clause() || in_core(i))) others.push_back(i);
    }
    Outcome smaller = state_->check(formulas, others, {});
    if (smaller.status == Status::contradictory) best = std::move(smaller);
  }
  return best;
}

std::optional<std::vector<mpz_class>> Oracle::multipliers(
    const std::vector<Constraint>& constraints) {
  Domain& dual = state_->rationals;
  const Scope scope(dual.solver);
  std::map<std::size_t, Values> columns;
  Values constants;
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    const Linear& form = constraints[i].form;
    for (const auto& [number, times] : form.coefficients) columns[number][i] = times;
    if (form.constant != 0) constants[i] = form.constant;
    if (!constraints[i].is_equation) dual.solver.add(dual.unknown(i) >= 0);
  }
  for (const auto& [number, column] : columns) {
    const z3::expr total = dual.sum(column);
    dual.solver.add(total >= 0 && total <= 0);
  }
  dual.solver.add(dual.sum(constants) <= -1);
  if (state_->assume(dual, {}).status != Status::satisfiable) return std::nullopt;

  const z3::model model = dual.solver.get_model();
  std::vector<mpq_class> fractions;
  mpz_class denominator = 1;
  mpz_class numerator = 0;
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    fractions.push_back(dual.value(model, i));
    denominator = lcm(denominator, fractions.back().get_den());
    numerator = gcd(numerator, fractions.back().get_num());
  }
  std::vector<mpz_class> result;
  for (const mpq_class& fraction : fractions) {
    result.emplace_back(fraction.get_num() / numerator * (denominator / fraction.get_den()));
  }
  return result;
}

}  // namespace fpcc::solver
