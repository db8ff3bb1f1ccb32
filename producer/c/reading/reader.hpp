// Builds the syntax tree from clang's cursors, starting at the entry points.
#pragma once

#include <algorithm>
#include <span>
#include <unordered_map>
#include <utility>

#include "producer/c/acsl/parser.hpp"
#include "producer/c/reading/parse.hpp"

namespace fpcc::c {

class Reader : acsl::Names {
 public:
  Reader(const SourceFile& source, Unit& unit) : unit_(unit), parse_(source, unit.sources) {}
  void read();

 private:
  template <typename Mapped>
  using ByCursor = std::unordered_map<CXCursor, Mapped, CursorHash, CursorEqual>;

  // declarations.cpp
  void declare(CXCursor declaration);
  Definition* function(CXCursor declaration, CXCursor use);
  Definition* built_in(const std::string& name, CXCursor use);
  void read_function(CXCursor declaration, Definition& definition);
  void read_contract(CXCursor declaration, Definition& definition);
  static void add_clause(Definition& definition, std::vector<Term>& list, Term claim);
  Variable* variable(CXCursor declaration);
  void refuse_annotations_in(Location range);
  std::optional<CXCursor> find(const std::string& name) const;
  std::optional<Term> value_named(const std::string& name) override;
  const Type* type_named(const std::string& name) override;
  std::optional<acsl::Macro> macro(const std::string& name, Location use) override;
  [[noreturn]] void fail(CXCursor cursor, const std::string& message);
  [[noreturn]] void unsupported(CXCursor cursor, const std::string& construct);

  // types.cpp
  const Type* type_of(CXType type, CXCursor use);
  const Type* type_of(CXCursor cursor);
  const Type* decayed_type(CXType type, CXCursor use);
  const Type* record_type(CXType type, CXCursor use);
  Word size_of(CXType type, CXCursor use);

  // initialisers.cpp
  class Filler;
  void initialise(Variable& variable, CXCursor value);
  std::vector<std::uint64_t> characters_of(CXCursor literal);

  // expressions.cpp
  Expression* add(Expression::Kind kind, const Type* type, Location location,
                  std::vector<const Expression*> operands = {});
  const Expression* number(std::uint64_t value, const Type* type, Location location);
  const Expression* converted(const Expression* operand, const Type* type);
  const Expression* binary(Operator op, const Type* type, Location location, const Expression* left,
                           const Expression* right);
  std::optional<std::uint64_t> evaluated(CXCursor cursor);
  const Expression* expression(CXCursor cursor);
  const Expression* reference(CXCursor cursor);
  const Expression* literal(CXCursor cursor, const Type* type);
  const Expression* cast(CXCursor cursor);
  const Expression* member(CXCursor cursor);
  const Expression* unary(CXCursor cursor);
  const Expression* infix(CXCursor cursor);
  const Expression* call(CXCursor cursor);
  const Expression* statement_expression(CXCursor cursor);
  void need_runtime(Operator op, const Type* type, CXCursor use);

  // statements.cpp
  Statement* add(Statement::Kind kind, Location location);
  const Statement* statement(CXCursor cursor);
  Statement* bare_statement(CXCursor cursor, const std::vector<Location>& loop_annotations);
  Statement* compound(CXCursor cursor, std::span<const CXCursor> children);
  Statement* declarations(CXCursor cursor);
  Statement* for_loop(CXCursor cursor, const std::vector<Location>& annotations);
  std::array<bool, 3> parts_of_for(CXCursor cursor, std::size_t count);
  std::vector<Term> claims(const std::vector<Location>& annotations, acsl::Clause::Kind wanted);

  Unit& unit_;
  Parse parse_;
  std::size_t depth_ = 0;
  std::vector<std::map<std::string, CXCursor>> scopes_{1};
  std::multimap<std::string, CXCursor> redeclarations_;
  ByCursor<Variable*> variables_;
  ByCursor<const Type*> records_;
  std::map<std::string, Definition*> functions_;
  std::deque<std::pair<CXCursor, Definition*>> unread_;
  Definition* current_ = nullptr;
};

}  // namespace fpcc::c
