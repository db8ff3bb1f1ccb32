// Carries tests and needs backward through linear assignments, to learn which forms each join
// should bound.
#include <cstdlib>
#include <numeric>

#include "producer/inference/numeric/words.hpp"
#include "producer/inference/survey.hpp"

namespace fpcc::inference {
namespace {

constexpr std::size_t max_goals = 32;
constexpr std::size_t max_distant_flags = 8;
constexpr std::size_t max_parallel_goals = 3;
constexpr std::size_t max_terms = 6;
constexpr Number max_factor = 1 << 16;
constexpr Number max_constant = Number{1} << 36;
constexpr std::size_t max_products = 8;
// A goal in the same loop is worth more than a nearer one outside it.
constexpr std::size_t distance_out_of_loops = 8;

Linear form_of(Operand operand) {
  return operand.is_variable ? Linear::of(operand.value) : Linear(as_signed(operand.value));
}

std::optional<Linear> scaled(Operand operand, Number factor) {
  if (std::abs(factor) > max_factor) return std::nullopt;
  return factor * form_of(operand);
}

std::optional<Linear> linear_result(const Statement& statement) {
  if (const auto* copy = std::get_if<Copy>(&statement)) return form_of(copy->source);
  const auto* compute = std::get_if<Compute>(&statement);
  if (compute == nullptr) return std::nullopt;
  const auto& [target, opcode, left, right] = *compute;
  switch (opcode) {
    case Opcode::add:
    case Opcode::addw:
    case Opcode::adds: return form_of(left) + form_of(right);
    case Opcode::sub:
    case Opcode::subw:
    case Opcode::subs: return form_of(left) - form_of(right);
    case Opcode::mul:
    case Opcode::mulw:
    case Opcode::muls:
      if (!right.is_variable) return scaled(left, as_signed(right.value));
      return left.is_variable ? std::nullopt : scaled(right, as_signed(left.value));
    case Opcode::shl:
      return right.is_variable ? std::nullopt : scaled(left, Number{1} << (right.value % 32));
    default: return std::nullopt;
  }
}

Goal test_goal(const Guard& guard) {
  return {form_of(guard.left) - form_of(guard.right),
          guard.is_equality() ? Goal::equality_test : Goal::order_test};
}

// The test that a statement makes without a branch, or that says whether it wraps.
std::optional<Goal> own_goal(const Statement& statement) {
  if (const auto* need = std::get_if<Need>(&statement)) return Goal{need->excess};
  const auto* compute = std::get_if<Compute>(&statement);
  if (compute == nullptr) return std::nullopt;
  const auto& [target, opcode, left, right] = *compute;
  switch (opcode) {
    case Opcode::seq:
    case Opcode::sne: return test_goal({Guard::equal, left, right});
    case Opcode::sltu:
    case Opcode::slts: return test_goal({Guard::above, right, left});
    case Opcode::keep:
    case Opcode::drop: return test_goal({Guard::equal, right, Operand::number(0)});
    case Opcode::subw:
      if (left.is_variable && right.is_variable) return test_goal({Guard::above, right, left});
      return std::nullopt;
    default: return std::nullopt;
  }
}

bool is_useless(const Goal& goal) {
  return goal.form.is_constant() || goal.form.terms().size() > max_terms ||
         goal.form.largest_coefficient() > max_factor ||
         std::abs(goal.form.constant()) > max_constant;
}

void carry_back(Goals& goals, const Statement& statement, Variable target) {
  const auto mentions = [&](const Goal& goal) { return goal.form.coefficient(target) != 0; };
  if (std::ranges::none_of(goals, mentions)) return;
  const std::optional<Linear> result = linear_result(statement);
  for (Goal& goal : goals) {
    // A need still says something of its other terms when one is unknown; a test does not.
    if (goal.form.substitute(target, result.value_or(0)) && !result && goal.kind != Goal::need)
      goal.form = 0;
  }
  std::erase_if(goals, is_useless);
}

void keep_nearest(Goals& goals) {
  std::ranges::stable_sort(goals, {}, &Goal::distance);
  Goals kept;
  for (Goal& goal : goals) {
    std::size_t parallel = 0;
    for (const Goal& other : kept) {
      if (other.kind != goal.kind || !other.form.is_parallel_to(goal.form)) continue;
      parallel += other.form == goal.form ? max_parallel_goals : 1;
    }
    if (parallel >= max_parallel_goals || is_useless(goal)) continue;
    if (kept.size() < max_goals + (goal.tests_flag() ? max_distant_flags : 0))
      kept.push_back(std::move(goal));
  }
  goals = std::move(kept);
}

Goals goals_before(const Routine& routine, const Survey& survey, std::size_t index) {
  const Block& block = routine.blocks[index];
  Goals goals;
  for (const Edge& edge : block.edges) {
    const BlockSurvey& next = survey.blocks[edge.target];
    if (edge.guard) goals.push_back(test_goal(*edge.guard));
    for (const Goal& goal : next.goals) {
      goals.push_back(goal);
      goals.back().distance += next.is_in_loop ? 1 : distance_out_of_loops;
    }
  }
  keep_nearest(goals);
  for (std::size_t i = block.statements.size(); i-- > 0;) {
    if (!survey.blocks[index].matters[i]) continue;
    const Statement& statement = block.statements[i];
    if (const auto target = target_of(statement)) carry_back(goals, statement, *target);
    if (auto goal = own_goal(statement); goal && !is_useless(*goal))
      goals.insert(goals.begin(), std::move(*goal));
    if (goals.size() > 2 * max_goals) keep_nearest(goals);
  }
  keep_nearest(goals);
  return goals;
}

// Groups the variables that are anywhere a constant multiple of one another.
std::vector<Variable> multiple_groups(const Routine& routine) {
  std::vector<Variable> group(routine.variable_count);
  std::iota(group.begin(), group.end(), 0);
  const auto root = [&](Variable variable) {
    while (group[variable] != variable) variable = group[variable] = group[group[variable]];
    return variable;
  };
  for (const Block& block : routine.blocks) {
    for (const Statement& statement : block.statements) {
      const auto result = linear_result(statement);
      const auto target = target_of(statement);
      if (target && result && result->terms().size() == 1 && result->constant() == 0)
        group[root(*target)] = root(result->terms().front().unknown);
    }
  }
  for (Variable variable = 0; variable < group.size(); ++variable) group[variable] = root(variable);
  return group;
}

// The groups that the blocks add or compare.
VariableSet groups_used(const Routine& routine, std::span<const std::size_t> blocks,
                        const std::vector<Variable>& group) {
  VariableSet used;
  const auto note = [&](const Linear& form) {
    for (const Linear::Term& term : form.terms()) used.insert(group[term.unknown]);
  };
  for (const std::size_t block : blocks) {
    for (const Statement& statement : routine.blocks[block].statements)
      note(linear_result(statement).value_or(0));
    for (const Edge& edge : routine.blocks[block].edges)
      if (edge.guard) note(test_goal(*edge.guard).form);
  }
  return used;
}

// Where a length is rows * columns, a cursor that gains `columns` a turn is linear in the product
// of `columns` and the counter that runs to or from `rows`.
void add_counter_products(const Routine& routine, Survey& survey) {
  const std::vector<Variable> group = multiple_groups(routine);
  Variable next = routine.variable_count;
  const auto consider = [&](const BlockSurvey& head, const Goal& goal, Variable limit,
                            Variable factor) {
    const auto is_limit = [&](auto term) { return group[term.unknown] == group[limit]; };
    if (goal.kind == Goal::need || std::ranges::none_of(goal.form.terms(), is_limit)) return;
    for (const Linear::Term& term : goal.form.terms()) {
      const auto is_same = [&](const Product& product) {
        return product.left == term.unknown && product.right == factor;
      };
      if (head.assigned_in_loop.contains(term.unknown) && survey.products.size() < max_products &&
          std::ranges::none_of(survey.products, is_same))
        survey.products.push_back({next++, term.unknown, factor});
    }
  };
  for (std::size_t place = 0; place < survey.order.size(); ++place) {
    const BlockSurvey& head = survey.blocks[survey.order[place]];
    if (!head.is_loop_head() || survey.products.size() == max_products) continue;
    const VariableSet used =
        groups_used(routine, std::span(survey.order).subspan(place, head.span), group);
    for (const Goal& goal : head.goals) {
      for (const auto& [variable, left, right] : routine.products) {
        if (used.contains(group[right])) consider(head, goal, left, right);
        if (used.contains(group[left])) consider(head, goal, right, left);
      }
    }
  }
}

}  // namespace

void find_goals(const Routine& routine, Survey& survey) {
  // The second pass takes goals round the back edges.
  for (const bool is_first_pass : {true, false})
    for (auto block = survey.order.rbegin(); block != survey.order.rend(); ++block)
      if (is_first_pass || survey.blocks[*block].leads_to_loop)
        survey.blocks[*block].goals = goals_before(routine, survey, *block);
  survey.products = routine.products;
  if (!routine.products.empty()) add_counter_products(routine, survey);
}

}  // namespace fpcc::inference
