// Finds the loops of a routine, its live variables, and those that change on the way to each join.
#include "producer/inference/survey.hpp"

#include <array>
#include <numeric>

namespace fpcc::inference {
namespace {

constexpr std::size_t no_loop = ~std::size_t{0};

class Surveyor {
 public:
  explicit Surveyor(const Routine& routine)
      : routine_(routine), count_(routine.blocks.size()), loop_of_(count_, no_loop) {
    survey_.blocks.resize(count_);
  }

  Survey run() {
    link_edges();
    find_loops();
    order_blocks();
    find_live_variables();
    find_changes();
    find_digit_loops();
    find_goals(routine_, survey_);
    return std::move(survey_);
  }

 private:
  void link_edges() {
    for (std::size_t block = count_; block-- > 0;) {
      const std::vector<Edge>& edges = routine_.blocks[block].edges;
      for (std::size_t edge = 0; edge < edges.size(); ++edge) {
        BlockSurvey& target = survey_.blocks[edges[edge].target];
        const bool goes_back = edges[edge].target <= block;
        (goes_back ? target.back_edges : target.entries).push_back({block, edge});
        if (goes_back || target.leads_to_loop) survey_.blocks[block].leads_to_loop = true;
      }
    }
  }

  // Inner loops first, each collapsed into its head once it is found.
  void find_loops() {
    std::vector<std::size_t> collapsed(count_);
    std::iota(collapsed.begin(), collapsed.end(), 0);
    for (std::size_t head = count_; head-- > 0;) {
      std::vector<BlockSurvey::Source> pending = survey_.blocks[head].back_edges;
      survey_.blocks[head].is_in_loop = !pending.empty();
      while (!pending.empty()) {
        std::size_t member = pending.back().block;
        pending.pop_back();
        while (collapsed[member] != member)
          member = collapsed[member] = collapsed[collapsed[member]];
        if (member == head) continue;
        collapsed[member] = loop_of_[member] = head;
        BlockSurvey& inner = survey_.blocks[member];
        inner.is_in_loop = true;
        survey_.blocks[head].span += inner.span;
        pending.insert(pending.end(), inner.entries.begin(), inner.entries.end());
      }
    }
  }

  void order_blocks() {
    survey_.order.resize(count_);
    std::vector<std::size_t> next_place(count_);
    std::size_t next_outer_place = 0;
    for (std::size_t block = 0; block < count_; ++block) {
      std::size_t& place =
          loop_of_[block] == no_loop ? next_outer_place : next_place[loop_of_[block]];
      survey_.order[place] = block;
      next_place[block] = place + 1;
      place += survey_.blocks[block].span;
    }
  }

  static void use(VariableSet& live, Operand operand) {
    if (operand.is_variable) live.insert(operand.value);
  }
  void use(VariableSet& live, const Linear& form) const {
    for (const Linear::Term& term : form.terms()) live.insert(term.unknown);
    for (const Product& product : routine_.products) {
      if (form.coefficient(product.variable) == 0) continue;
      live.insert(product.left);
      live.insert(product.right);
    }
  }
  static void use_slots(VariableSet& live, const Formula& formula) {
    if (formula.kind == Formula::slot) live.insert(static_cast<Variable>(formula.value));
    if (formula.kind == Formula::every) return;
    for (const Formula& operand : formula.operands) use_slots(live, operand);
  }

  // Carries the live variables from after a statement to before it, and says whether it matters.
  bool step_back(VariableSet& live, const Statement& statement) const {
    if (const auto target = target_of(statement)) {
      if (!live.contains(*target)) return false;
      live.erase(*target);
    }
    if (const auto* copy = std::get_if<Copy>(&statement)) {
      use(live, copy->source);
    } else if (const auto* compute = std::get_if<Compute>(&statement)) {
      use(live, compute->left);
      use(live, compute->right);
    } else if (const auto* lookup = std::get_if<Lookup>(&statement)) {
      use(live, lookup->offset);
    } else if (const auto* clobber = std::get_if<Clobber>(&statement)) {
      const auto is_live = [&](const Cell& cell) { return live.contains(cell.variable); };
      if (std::ranges::none_of(routine_.areas[clobber->area], is_live)) return false;
      use(live, clobber->first);
      use(live, clobber->end);
    } else if (const auto* assume = std::get_if<Assume>(&statement)) {
      use_slots(live, assume->condition);
    } else if (const auto* need = std::get_if<Need>(&statement)) {
      use(live, need->excess);
    } else if (const auto* observe = std::get_if<Observe>(&statement)) {
      live.insert(observe->variable);
    }
    return true;
  }

  void find_live_variables() {
    VariableSet observed;
    for (const Variable variable : routine_.always_observed) observed.insert(variable);
    for (bool again = true; again;) {
      again = false;
      for (std::size_t index = count_; index-- > 0;) {
        const Block& block = routine_.blocks[index];
        BlockSurvey& surveyed = survey_.blocks[index];
        VariableSet live = observed;
        for (const Edge& edge : block.edges) {
          live.absorb(survey_.blocks[edge.target].live);
          if (!edge.guard) continue;
          use(live, edge.guard->left);
          use(live, edge.guard->right);
        }
        surveyed.matters.resize(block.statements.size());
        for (std::size_t i = block.statements.size(); i-- > 0;) {
          surveyed.matters[i] = step_back(live, block.statements[i]);
          live.absorb(observed);
        }
        if (surveyed.live.absorb(live) && surveyed.is_loop_head()) again = true;
      }
    }
  }

  [[nodiscard]] VariableSet assigned_in(const Block& block) const {
    VariableSet assigned;
    for (const Statement& statement : block.statements) {
      if (const auto target = target_of(statement)) assigned.insert(*target);
      if (const auto* clobber = std::get_if<Clobber>(&statement))
        for (const Cell& cell : routine_.areas[clobber->area]) assigned.insert(cell.variable);
    }
    return assigned;
  }

  void find_changes() {
    std::vector<VariableSet> assigned(count_);
    for (std::size_t block = count_; block-- > 0;) {
      assigned[block] = assigned_in(routine_.blocks[block]);
      BlockSurvey& surveyed = survey_.blocks[block];
      if (surveyed.is_loop_head()) surveyed.assigned_in_loop.absorb(assigned[block]);
      if (loop_of_[block] != no_loop)
        survey_.blocks[loop_of_[block]].assigned_in_loop.absorb(
            surveyed.is_loop_head() ? surveyed.assigned_in_loop : assigned[block]);
    }
    std::vector<std::size_t> counted_for(count_, 0);
    for (std::size_t block = 1; block < count_; ++block) {
      BlockSurvey& surveyed = survey_.blocks[block];
      surveyed.changed = surveyed.assigned_in_loop;
      counted_for[routine_.blocks[block].dominator] = block;
      for (const BlockSurvey::Source& source : surveyed.entries) {
        for (std::size_t on = source.block; counted_for[on] != block;
             on = routine_.blocks[on].dominator) {
          counted_for[on] = block;
          surveyed.changed.absorb(assigned[on]);
          surveyed.changed.absorb(survey_.blocks[on].changed);
        }
      }
      if (!routine_.memory || !surveyed.changed.contains(*routine_.memory)) continue;
      for (const std::vector<Cell>& area : routine_.areas)
        for (const Cell& cell : area) surveyed.changed.insert(cell.variable);
    }
  }

  [[nodiscard]] bool scales(std::size_t block) const {
    constexpr std::array scalings{Opcode::shr, Opcode::sar, Opcode::divu, Opcode::divs,
                                  Opcode::shl, Opcode::mul, Opcode::mulw, Opcode::muls};
    const std::vector<Statement>& statements = routine_.blocks[block].statements;
    for (std::size_t i = 0; i < statements.size(); ++i) {
      const auto* compute = std::get_if<Compute>(&statements[i]);
      if (compute != nullptr && survey_.blocks[block].matters[i] &&
          std::ranges::find(scalings, compute->opcode) != scalings.end())
        return true;
    }
    return false;
  }

  void find_digit_loops() {
    std::vector<bool> has_inner_loop(count_);
    for (std::size_t block = count_; block-- > 0;) {
      const bool is_head = survey_.blocks[block].is_loop_head();
      const std::size_t head = is_head ? block : loop_of_[block];
      if (is_head && loop_of_[block] != no_loop) has_inner_loop[loop_of_[block]] = true;
      if (head == no_loop) continue;
      bool& takes_digits = survey_.blocks[head].may_take_digits;
      takes_digits = !has_inner_loop[head] && (takes_digits || scales(block));
    }
  }

  const Routine& routine_;
  std::size_t count_;
  std::vector<std::size_t> loop_of_;  // the head of the innermost loop around, not counting its own
  Survey survey_;
};

}  // namespace

std::optional<Variable> target_of(const Statement& statement) {
  return std::visit(
      [](const auto& known) -> std::optional<Variable> {
        if constexpr (requires { known.target; }) return known.target;
        return std::nullopt;
      },
      statement);
}

Survey survey_routine(const Routine& routine) { return Surveyor(routine).run(); }

}  // namespace fpcc::inference
