#include "producer/solver/oracle.hpp"

#include <z3++.h>

#include <algorithm>
#include <numeric>

#include "consumer/error.hpp"
#include "producer/solver/watchdog.hpp"

namespace fpcc::solver {
namespace {

constexpr unsigned work_allowance = 200000;  // in the units of Z3's rlimit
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

}  // namespace

struct Oracle::State {
  z3::context context;
  z3::solver integers = new_solver();
  z3::solver rationals = new_solver();
  std::unordered_map<const Formula*, z3::expr> translations;
  std::vector<z3::expr> guards;
  std::unordered_map<unsigned, std::size_t> guard_positions;
  std::size_t queries = 0;
  Watchdog watchdog{watchdog_period, [this] { context.interrupt(); }};

  z3::solver new_solver() {
    z3::solver solver(context, z3::solver::simple());
    z3::params settings(context);
    settings.set("rlimit", work_allowance);
    settings.set("ctrl_c", false);
    settings.set("arith.solver", 2U);
    solver.set(settings);
    return solver;
  }

  z3::expr numeral(const mpz_class& number, const z3::sort& sort) {
    if (number.fits_slong_p()) return {context, Z3_mk_int64(context, number.get_si(), sort)};
    return {context, Z3_mk_numeral(context, number.get_str().c_str(), sort)};
  }

  z3::expr variable(std::size_t number, const z3::sort& sort) {
    return context.constant(context.int_symbol(static_cast<int>(number)), sort);
  }

  z3::expr sum(const Values& coefficients, const z3::sort& sort) {
    z3::expr_vector parts(context);
    for (const auto& [number, coefficient] : coefficients) {
      const z3::expr unknown = variable(number, sort);
      parts.push_back(coefficient == 1 ? unknown : numeral(coefficient, sort) * unknown);
    }
    return parts.empty() ? numeral(0, sort) : z3::sum(parts);
  }

  z3::expr translate_anew(const Formula* formula) {
    switch (formula->shape) {
      case Shape::truth: return context.bool_val(true);
      case Shape::falsity: return context.bool_val(false);
      case Shape::atom:
        return context.bool_const(("p" + std::to_string(formula->term->serial)).c_str());
      case Shape::conjunction: return translate(formula->left) && translate(formula->right);
      case Shape::disjunction: return translate(formula->left) || translate(formula->right);
      case Shape::implication: return !translate(formula->left) || translate(formula->right);
      case Shape::inequality:
      case Shape::equation: break;
    }
    const Linear& form = formula->constraint.form;
    const z3::expr left = sum(form.coefficients, context.int_sort());
    const z3::expr right = numeral(-form.constant, context.int_sort());
    return formula->shape == Shape::equation ? left <= right && left >= right : left >= right;
  }

  const z3::expr& translate(const Formula* formula) {
    const auto found = translations.find(formula);
    if (found != translations.end()) return found->second;
    return translations.emplace(formula, translate_anew(formula)).first->second;
  }

  // Asserts each formula under the guard of its position.
  void guard(const Formulas& formulas) {
    while (guards.size() < formulas.size()) {
      guards.push_back(context.bool_const(("g" + std::to_string(guards.size())).c_str()));
      guard_positions[guards.back().id()] = guards.size() - 1;
    }
    for (std::size_t i = 0; i < formulas.size(); ++i) {
      integers.add(!guards[i] || translate(formulas[i]));
    }
  }

  z3::check_result run(z3::solver& solver, const z3::expr_vector& assumptions) {
    ++queries;
    z3::check_result result = z3::unknown;
    if (!watchdog.watch([&] { result = solver.check(assumptions); })) {
      throw Error(Failure::exhausted, "Z3 ran for over a minute on one arithmetic query");
    }
    return result;
  }

  Outcome assume(const Positions& positions) {
    z3::expr_vector assumptions(context);
    for (const std::size_t position : positions) assumptions.push_back(guards[position]);
    const z3::check_result result = run(integers, assumptions);
    if (result != z3::unsat) return {result == z3::sat ? Status::satisfiable : Status::unknown};
    Outcome outcome{Status::contradictory};
    for (const z3::expr& used : integers.unsat_core()) {
      outcome.core.push_back(guard_positions.at(used.id()));
    }
    std::ranges::sort(outcome.core);
    return outcome;
  }

  mpq_class value(const z3::model& model, const z3::expr& unknown) {
    const z3::expr number = model.eval(unknown, true);
    return mpq_class(Z3_get_numeral_string(context, number));
  }

  Model read_model(const Vocabulary& wanted) {
    Model result;
    if (wanted.unknowns.empty() && wanted.atoms.empty()) return result;
    const z3::model model = integers.get_model();
    for (const std::size_t number : wanted.unknowns) {
      result.integers[number] = value(model, variable(number, context.int_sort())).get_num();
    }
    for (const Formula* atom : wanted.atoms) {
      if (model.eval(translate(atom), true).is_true()) result.true_atoms.insert(atom->term);
    }
    return result;
  }
};

Oracle::Oracle() : state_(std::make_unique<State>()) {}
Oracle::~Oracle() = default;

std::size_t Oracle::queries() const { return state_->queries; }

Outcome Oracle::check(const Formulas& formulas, const Vocabulary& wanted) {
  const Scope scope(state_->integers);
  state_->guard(formulas);
  Outcome outcome = state_->assume(first_positions(formulas.size()));
  if (outcome.status == Status::satisfiable) outcome.model = state_->read_model(wanted);
  return outcome;
}

Outcome Oracle::check_with_fewest_clauses(const Formulas& formulas) {
  const Scope scope(state_->integers);
  state_->guard(formulas);
  Outcome best = state_->assume(first_positions(formulas.size()));
  if (best.status != Status::contradictory) return best;
  for (const std::size_t candidate : Positions(best.core)) {
    const auto in_core = [&](std::size_t i) { return std::ranges::binary_search(best.core, i); };
    if (!formulas[candidate]->is_clause() || !in_core(candidate)) continue;
    Positions others;
    for (std::size_t i = 0; i < formulas.size(); ++i) {
      if (i != candidate && (!formulas[i]->is_clause() || in_core(i))) others.push_back(i);
    }
    Outcome smaller = state_->assume(others);
    if (smaller.status == Status::contradictory) best = std::move(smaller);
  }
  return best;
}

std::optional<std::vector<mpz_class>> Oracle::multipliers(
    const std::vector<Constraint>& constraints) {
  State& state = *state_;
  const Scope scope(state.rationals);
  const z3::sort real = state.context.real_sort();
  std::map<std::size_t, Values> columns;
  Values constants;
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    const Linear& form = constraints[i].form;
    for (const auto& [number, coefficient] : form.coefficients) columns[number][i] = coefficient;
    if (form.constant != 0) constants[i] = form.constant;
    if (!constraints[i].is_equation) state.rationals.add(state.variable(i, real) >= 0);
  }
  for (const auto& [number, column] : columns) state.rationals.add(state.sum(column, real) == 0);
  state.rationals.add(state.sum(constants, real) <= -1);
  if (state.run(state.rationals, z3::expr_vector(state.context)) != z3::sat) return std::nullopt;

  const z3::model model = state.rationals.get_model();
  std::vector<mpq_class> fractions;
  mpz_class denominator = 1;
  mpz_class numerator = 0;
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    fractions.push_back(state.value(model, state.variable(i, real)));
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
