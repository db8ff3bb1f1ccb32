// Translates the interpreter's states into the facts that a proof cannot get from a dominator.
#include "producer/inference/analysis.hpp"

#include "producer/inference/interpreter.hpp"
#include "producer/inference/intervals/intervals.hpp"
#include "producer/inference/relations/relations.hpp"

namespace fpcc::inference {
namespace {

constexpr std::size_t max_plausible = 12;

constexpr std::int64_t translation_work = 500'000;  // for each block
constexpr AnalysisOptions interval_options{.initial_work = 5'000'000, .work_per_statement = 10'000};

void add_once(std::vector<Formula>& list, std::optional<Formula> formula) {
  if (formula && std::ranges::find(list, *formula) == list.end())
    list.push_back(std::move(*formula));
}

// The findings at one block that the interpreter reached.
template <Domain State>
class Translation {
 public:
  Translation(const State& state, const BlockSurvey& at, const std::vector<State>& dominating,
              const Survey& survey)
      : state_(state), at_(at), dominating_(dominating), products_(survey.products) {
    VariableSet unreadable;
    for (const Variable variable : state.variables()) {
      const Interval values = state.range(Linear::of(variable));
      if (!unsigned_words.contains(values) && signed_words.contains(values))
        signed_.insert(variable);
      if (window(variable).contains(values))
        readable_.insert(variable);
      else
        unreadable.insert(variable);
    }
    if (unreadable.is_empty()) return;
    // Those that are named last are the ones that equalities are solved for.
    for (Fact& fact : state.facts(unreadable))
      if (fact.claim.is_equality && fact.modulus == 0 && !is_readable(fact) && changes(fact))
        wrapping_equalities_.push_back(std::move(fact));
  }

  // Only representatives that are readings can be written down. Of the others, what is left is
  // their equalities, modulo 2^32.
  void add_sure(Findings& findings) const {
    State readable = state_;
    readable.keep_only(readable_);
    for (const Fact& fact : readable.facts(at_.changed))
      if ((fact.modulus == 0 || at_.leads_to_loop) && !is_inherited(fact))
        add_once(findings.sure, translate(fact, signed_, products_));
    for (const Fact& fact : wrapping_equalities_)
      add_once(findings.sure, translate({fact.claim, word_modulus}, {}, products_));
  }

  void add_plausible(Findings& findings, const State& entering) {
    for (const Variable variable : entering.variables())
      if (!readable_.contains(variable) && entering.range(Linear::of(variable)).low < 0)
        signed_.insert(variable);
    const auto offer = [&](const Fact& fact) {
      if (findings.plausible.size() < max_plausible && changes(fact))
        add_once(findings.plausible, translate(fact, signed_, products_));
    };
    // An equality of representatives is one of readings too, unless something wraps.
    std::ranges::for_each(wrapping_equalities_, offer);
    for (const Goal& goal : at_.goals) {
      if (!at_.assigned_in_loop.meets(goal.form) || goal.tests_flag()) continue;
      std::size_t offered = 0;
      for (Linear& limit : limits_for(goal)) {
        const Fact fact{{tightened(std::move(limit))}};
        const bool is_lost = !is_readable(fact) || state_.range(fact.claim.form).high > lost_excess;
        if (is_lost && entering.entails(fact) && offered++ < (goal.kind == Goal::need ? 1 : 2))
          offer(fact);
      }
    }
  }

 private:
  [[nodiscard]] Interval window(Variable variable) const {
    return signed_.contains(variable) ? signed_words : unsigned_words;
  }

  [[nodiscard]] bool is_readable(const Fact& fact) const {
    return std::ranges::all_of(variables_of(fact, products_),
                               [&](Variable variable) { return readable_.contains(variable); });
  }

  [[nodiscard]] bool changes(const Fact& fact) const {
    return std::ranges::any_of(variables_of(fact, products_),
                               [&](Variable variable) { return at_.changed.contains(variable); });
  }

  [[nodiscard]] bool is_inherited(const Fact& fact) const {
    if (changes(fact)) return false;
    const std::vector<Variable> variables = variables_of(fact, products_);
    return std::ranges::all_of(dominating_, [&](const State& earlier) {
      const auto reads_alike = [&](Variable variable) {
        return window(variable).contains(earlier.range(Linear::of(variable)));
      };
      return earlier.entails(fact) && std::ranges::all_of(variables, reads_alike);
    });
  }

  const State& state_;
  const BlockSurvey& at_;
  const std::vector<State>& dominating_;
  std::span<const Product> products_;
  VariableSet readable_;
  VariableSet signed_;
  std::vector<Fact> wrapping_equalities_;
};

// Whether the budget was enough.
template <Domain State>
bool run_domain(const Routine& routine, const Survey& survey, const AnalysisOptions& options,
                Analysis& analysis) {
  Context context{Budget(options.initial_work), survey.products};
  const Interpreter<State> interpreter(routine, survey, context, options.work_per_statement);
  const bool was_enough = !context.budget.ever_ran_out();
  for (std::size_t block = 1; block < routine.blocks.size(); ++block) {
    const BlockSurvey& at = survey.blocks[block];
    if (!at.is_cut_point()) continue;
    Findings& findings = analysis.findings[block];
    const std::vector<State>& dominating = interpreter.after(routine.blocks[block].dominator);
    if (interpreter.before(block).empty()) {
      if (!dominating.empty()) add_once(findings.sure, translate({{1}}, {}, {}));
      continue;
    }
    analysis.work += std::exchange(context.budget, Budget(translation_work)).spent();
    try {
      Translation<State> translation(interpreter.before(block).front(), at, dominating, survey);
      translation.add_sure(findings);
      if (at.is_loop_head())
        translation.add_plausible(findings, interpreter.on_entering_loop(block).front());
    } catch (const Overflow&) {
      continue;  // with the findings so far
    }
  }
  analysis.work += context.budget.spent();
  return was_enough;
}

}  // namespace

Analysis analyse(const Routine& routine, const AnalysisOptions& options) {
  const Survey survey = survey_routine(routine);
  Analysis analysis;
  if (options.relational)
    analysis.ran_out = !run_domain<Relations>(routine, survey, options, analysis);
  if (!options.relational || analysis.ran_out)
    run_domain<Intervals>(routine, survey, interval_options, analysis);
  return analysis;
}

}  // namespace fpcc::inference
