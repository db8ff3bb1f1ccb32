// The relational domain: linear equalities, congruences and inequalities, and those that hold only
// when a flag is set.
//
// Each variable's representative is a linear form of integer symbols, which range over a
// polyhedron. Assignments only build forms. Equalities and congruences are the shape of the forms:
// a cursor is `start + 4 * s`, so testing it against `start + 4 * n` compares s with n.
#pragma once

#include <optional>
#include <vector>

#include "producer/inference/domain.hpp"
#include "producer/inference/numeric/simplex.hpp"
#include "producer/inference/relations/projection.hpp"

namespace fpcc::inference {

class Relations {
 public:
  explicit Relations(Context& context) : context_(&context) {}

  [[nodiscard]] bool is_empty() const { return is_empty_; }
  // It says no when unsure, as it is unless this state came from a join, a widening or a narrowing.
  [[nodiscard]] bool includes(const Relations& other) const;
  [[nodiscard]] Relations join(const Relations& other, const BlockSurvey& at) const;
  [[nodiscard]] Relations widen(const Relations& next, const BlockSurvey& at, Widening stage) const;
  [[nodiscard]] Relations narrow(const Relations& next) const;

  void run(const Choose& choose);
  void run(const Copy& copy);
  void run(const Compute& compute);
  void keep_only(const VariableSet& variables);

  void assume(const Guard& guard);
  void assume_nonpositive(const Formula& expression);

  [[nodiscard]] Interval range(const Linear& form) const;
  [[nodiscard]] Number stride(const Linear& form) const;
  [[nodiscard]] bool entails(const Fact& fact) const;
  [[nodiscard]] std::vector<Fact> facts(const VariableSet& avoided) const;
  [[nodiscard]] std::vector<Variable> variables() const;

 private:
  class Merger;

  // What a symbol stands for, where linear constraints cannot say it all. Joins forget these.
  struct Definition {
    enum Kind : std::uint8_t {
      reading,   // of `left`, in the window that starts at `right`
      quotient,  // rounded down, by a constant
      product,
    };
    Kind kind;
    Linear left, right, result;
  };
  struct Implication {
    Atom premise;
    Linear conclusion;  // at most 0
  };

  // symbols.cpp. Symbols are replaced only by settle(), so until then every form stays valid.
  Linear fresh(Interval bounds);
  [[nodiscard]] const Linear* find(Variable variable) const;
  void bind(Variable variable, Linear value);
  [[nodiscard]] std::optional<Linear> in_symbols(const Linear& form) const;
  [[nodiscard]] Interval values_of(const Linear& form) const;
  [[nodiscard]] bool is_certain(const Atom& atom) const;
  void record(Linear excess);  // with no check of what is known already
  void constrain(Linear excess);
  void constrain(const Atom& atom);
  void confine(const Linear& form, Interval allowed);
  void replace(Unknown symbol, const Linear& replacement);
  void solve(Linear zero);
  void revisit_readings();
  void revisit_products();
  void revisit_implications();
  void settle();
  void tidy();
  [[nodiscard]] Relations supposing(const Atom& premise) const;

  // operators.cpp
  Linear value(Operand operand);
  Linear read(Operand operand, Interval window);
  Linear divide(const Linear& dividend, Number divisor);
  Linear multiply(const Linear& left, const Linear& right);
  Linear estimate(Opcode opcode, const Linear& left, const Linear& right);
  Linear division(Opcode opcode, Operand left, Operand right);
  Linear conjunction(const Linear& left, const Linear& right);
  Linear disjunction(Opcode opcode, const Linear& left, const Linear& right);
  Linear result_of(const Compute& compute);
  Linear evaluate(const Formula& expression);
  void assume_equality(const Guard& guard);
  void bind_products();

  // questions.cpp
  [[nodiscard]] bool mentions_product(const Linear& form) const;
  [[nodiscard]] Relations with_products() const;
  [[nodiscard]] bool entails(const Fact& fact, Simplex& simplex) const;
  [[nodiscard]] std::vector<Fact> describe(const std::vector<Binding>& ordered,
                                           const Polyhedron& polyhedron) const;
  // Whether all of its variables are known here.
  bool adopt(const Fact& fact);

  Context* context_;
  bool is_empty_ = false;
  bool is_joined_ = false;       // the variables determine the symbols, so describe() loses nothing
  bool has_news_ = false;        // a constraint was added since definitions were last revisited
  std::vector<Binding> values_;  // by variable; one that is not listed holds any word
  Polyhedron polyhedron_;
  std::vector<Definition> definitions_;
  std::vector<Implication> implications_;
  std::vector<Linear> unsolved_;  // forms known to be 0, which wait for settle()
};

static_assert(Domain<Relations>);

}  // namespace fpcc::inference
