// The functions and lemmas that a source's annotations give rise to. A formula has only one kind of
// function: closed, with a measure, and calling no other that calls it back. So definitions that
// call one another become one function, whose first argument says which is meant.
#pragma once

#include "producer/c/ir/claims.hpp"
#include "producer/c/syntax/queries.hpp"

namespace fpcc::c {

class Theory {
 public:
  Theory(const Unit& unit, SourceTheory& made) : sources(unit.sources), unit_(unit), made_(made) {}

  // Throws Failure::rejected if a recursive definition has no measure.
  void add_declarations();

  // Of a recursive definition. It is also passed the address of each static variable that it names.
  Formula call(const LogicDefinition& callee, std::vector<Formula> arguments,
               const std::function<Formula(const Variable&)>& address_of);
  // The value `yes` if the test holds, and otherwise `no`.
  Formula chosen(const Formula& test, const Formula& yes, const Formula& no, Location where);
  // The cell at the index, or the nearest one.
  Formula look_up(const Variable& table, const std::vector<std::int64_t>& cells, Formula index);

  const Sources& sources;

 private:
  // Its body is over the slots from `first_variable`, and `again` with the value i calls member i.
  struct Member {
    std::vector<std::string> parameters;
    std::vector<Formula> numbers;  // the parameters that are not pointers
    Formula body{};
    std::optional<Formula> quantifier{};  // whose truth it gives, if it is no definition
  };
  struct Group {
    std::string name;
    Location location;
    std::vector<const LogicDefinition*> definitions{};  // the first members
    std::deque<Member> members{};
    std::vector<const Variable*> statics{};
    std::size_t width = 0;  // the most parameters that a member has
    Formula function{};
  };

  // theory.cpp
  Formula body_of(const LogicDefinition& definition);
  Formula address_slot(const Variable& variable);
  void collect_statics(const Formula& formula, std::vector<const Variable*>& found) const;
  [[nodiscard]] Formula with_statics(const Formula& formula,
                                     const std::vector<const Variable*>& statics,
                                     std::size_t first) const;
  const Group& group_of(const LogicDefinition& definition);
  Formula truth_of(const Formula& quantifier, Location where);
  void add_function(std::string name, std::vector<std::string> parameters, const Formula& function,
                    Location where);

  // recursion.cpp
  static Formula call_in(const Group& group, Formula function, std::size_t member,
                         std::vector<Formula> arguments, const std::vector<Formula>& addresses);
  Formula linked(const Group& group, const Formula& function, const Formula& formula);
  void finish(Group& group);
  void explain_quantifier(const Group& group, std::size_t member);

  const Unit& unit_;
  SourceTheory& made_;
  std::deque<Group> groups_;
  Group* open_ = nullptr;  // whose bodies are being translated
  std::vector<const Variable*> statics_;
};

Formula applied(Formula function, const std::vector<Formula>& arguments);
// With the slots from `first_variable` counted from 0, as a lemma or function has them.
Formula closed(Formula formula);
std::string place_of(const Sources& sources, Location location);
std::size_t node_count(const Formula& formula);
inline Formula variable_slot(std::size_t index) {
  return word(first_variable + static_cast<std::int64_t>(index));
}

}  // namespace fpcc::c
