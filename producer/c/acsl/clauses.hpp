// The grammar of an ACSL comment above its terms: clauses, behaviors and global declarations.
#pragma once

#include <map>

#include "producer/c/acsl/parser.hpp"
#include "producer/c/acsl/terms.hpp"

namespace fpcc::c::acsl {

class ClauseParser {
 public:
  ClauseParser(Location comment, Unit& unit, Names& names);
  virtual ~ClauseParser() = default;

  std::vector<Clause> clauses();
  void declarations();  // adds them to the unit

 protected:
  virtual Term term() = 0;
  virtual std::optional<const Type*> type() = 0;  // null for `integer`

  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
  const Token& take();
  bool accept(std::string_view text);
  void expect(const std::string& text);
  const Token& word();
  [[noreturn]] void fail_expecting(const std::string& what) const;
  [[noreturn]] void unsupported(Location location, const std::string& construct) const;
  [[nodiscard]] Term ending_here(Term term, Location start) const;

  // Binds the variables, and adds to `ranges` what their C types say of them.
  std::vector<Term> binders(std::vector<Term>& ranges);
  std::string label();
  Term bind(const std::string& name, const Type* type, Location location);
  Term logic_call(const std::string& name, Location start);

  Unit& unit_;
  Names& names_;
  TermBuilder build_;
  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  std::size_t size_ = 0;  // of the clause, which also bounds its depth
  Clause::Kind kind_ = Clause::assertion;
  std::vector<std::pair<std::string, Term>> bound_;

 private:
  Clause clause(const Token& keyword);
  Term locations(Location start);
  Term coverage(bool is_complete, Location start);

  // declarations.cpp
  LogicDefinition heading(std::vector<Term>& ranges);
  std::map<std::size_t, LogicDefinition*> declare_all();
  void define(LogicDefinition& definition);

  std::vector<std::pair<std::string, Term>> behaviors_;  // with what each assumes
  bool is_in_behavior_ = false;
  LogicDefinition* defining_ = nullptr;
};

}  // namespace fpcc::c::acsl
