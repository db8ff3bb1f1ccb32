// One join or widening of two relational states.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "producer/inference/relations/relations.hpp"

namespace fpcc::inference {

class Relations::Merger {
 public:
  // With a stage, this widens the first state by the second.
  static Relations merge(const Relations& first, const Relations& second, const BlockSurvey& at,
                         std::optional<Widening> stage, bool with_implications);

 private:
  // A relation with a constant this large mostly restates that its variables are words.
  static constexpr Number vast = Number{1} << 27;

  // Unless noted, forms are in the result's symbols.
  struct Side {
    explicit Side(const Relations& own)
        : state(own), simplex(own.polyhedron_, own.context_->budget) {}

    [[nodiscard]] Linear in_own_symbols(const Linear& form) const;
    Number maximum(const Linear& form) { return simplex.maximum(in_own_symbols(form)); }
    Interval range(const Linear& form) { return simplex.range(in_own_symbols(form)); }

    const Relations& state;
    Simplex simplex;
    std::vector<Binding> shared;      // the variables that both sides know, in this side's symbols
    std::vector<Linear> coordinates;  // the result's symbols, in this side's
    std::vector<Linear> lost_equalities;
    std::vector<Linear> constraints;
    std::vector<Atom> premises;
  };

  struct Direction {
    std::array<Number, 2> maximum{};
    bool bounds_variable = false;
    Thresholds thresholds{};
  };

  Merger(const Relations& first, const Relations& second, const BlockSurvey& at,
         std::optional<Widening> stage);

  // For a form of variables; 0 if they are not all shared.
  [[nodiscard]] Linear in_result(const Linear& form) const {
    return result_.in_symbols(form).value_or(0);
  }

  // join.cpp
  static Relations intervals_only(const Relations& first, const Relations& second, bool widens);
  Relations run(bool with_implications);
  void join_equalities();
  void collect_constraints(Side& side);
  Direction* consider(const Linear& form);
  void add_threshold(const Linear& excess, bool is_window);
  void choose_directions();
  void tilt_constraints(std::size_t own);
  void tilt(const Linear& constraint, Number excess, const Linear& axis, Number distance,
            Number nearest, Side& other);
  [[nodiscard]] Number limit_of(const Direction& direction) const;
  [[nodiscard]] bool is_stated(const Linear& excess) const;
  void bound_directions();

  // implications.cpp
  bool tells_sides_apart(const Atom& outcome, const Linear& subject);
  std::optional<Linear> next_step();
  std::vector<Atom> choose_premises();
  std::vector<Linear> conclusions_from(const Atom& premise);
  void join_implications();

  std::array<Side, 2> sides_;
  const BlockSurvey& at_;
  std::optional<Widening> stage_;
  Budget& budget_;
  bool counts_turns_;
  Relations result_;
  std::map<Linear, Direction> directions_;  // forms with no constant
};

}  // namespace fpcc::inference
