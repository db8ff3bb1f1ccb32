// Reads statements, with the assertions and loop invariants that stand before them.
#include "producer/c/reading/reader.hpp"

namespace fpcc::c {

Statement* Reader::add(Statement::Kind kind, Location location) {
  return &unit_.statements.emplace_back(Statement{kind, location});
}

std::vector<Term> Reader::claims(const std::vector<Location>& annotations,
                                 acsl::Clause::Kind wanted) {
  std::vector<Term> found;
  for (const Location annotation : annotations) {
    for (acsl::Clause& clause : acsl::read_annotation(annotation, unit_, *this, nullptr)) {
      if (clause.kind != wanted)
        unit_.sources.fail(clause.location,
                           clause.kind == acsl::Clause::invariant
                               ? "a `loop invariant` must stand directly before its loop"
                           : clause.kind == acsl::Clause::assertion
                               ? "an `assert` cannot share a comment with a `loop invariant`"
                               : "this clause belongs before a function");
      add_clause(*current_, found, std::move(clause.claim));
    }
  }
  return found;
}

const Statement* Reader::statement(CXCursor cursor) {
  const Location location = parse_.locate(cursor);
  const Nesting nesting(depth_, unit_.sources, location);
  const CXCursorKind kind = kind_of(cursor);
  const bool is_loop =
      kind == CXCursor_ForStmt || kind == CXCursor_WhileStmt || kind == CXCursor_DoStmt;
  std::vector<Location> assertions;
  std::vector<Location> invariants;
  for (const Location annotation : parse_.take_annotations_before(location))
    (is_loop && acsl::is_loop_annotation(annotation, unit_.sources) ? invariants : assertions)
        .push_back(annotation);
  if (assertions.empty()) return bare_statement(cursor, invariants);
  Statement* assertion = add(Statement::assertion, location);
  assertion->claims = claims(assertions, acsl::Clause::assertion);
  assertion->children = {bare_statement(cursor, invariants)};
  return assertion;
}

Statement* Reader::compound(CXCursor cursor, std::span<const CXCursor> children) {
  const Location location = parse_.locate(cursor);
  Statement* block = add(Statement::block, location);
  scopes_.emplace_back();
  for (const CXCursor child : children) block->children.push_back(statement(child));
  const Location brace{location.file, location.offset + location.length - 1};
  if (const std::vector<Location> last = parse_.take_annotations_before(brace); !last.empty()) {
    Statement* assertion = add(Statement::assertion, brace);
    assertion->claims = claims(last, acsl::Clause::assertion);
    block->children.push_back(assertion);
  }
  scopes_.pop_back();
  return block;
}

Statement* Reader::declarations(CXCursor cursor) {
  Statement* group = add(Statement::declare, parse_.locate(cursor));
  for (const CXCursor declaration : children_of(cursor)) {
    declare(declaration);
    if (kind_of(declaration) != CXCursor_VarDecl) continue;
    Statement* one = add(Statement::declare, parse_.locate_name(declaration));
    one->variable = variable(declaration);
    group->children.push_back(one);
  }
  return group;
}

// libclang lists only the parts that are there, so the semicolons have to tell which they are.
std::array<bool, 3> Reader::parts_of_for(CXCursor cursor, std::size_t count) {
  if (count % 3 == 0) return {count == 3, count == 3, count == 3};
  std::array<bool, 3> present{};
  std::size_t part = 0;
  int depth = 0;
  for (const std::string& token : parse_.tokens_of_head(cursor)) {
    if ((token == ")" || token == "}") && --depth == 0) break;
    if (token == ";" && depth == 1)
      ++part;
    else if (depth > 0 && part < present.size())
      present[part] = true;
    if (token == "(" || token == "{") ++depth;
  }
  if (part != 2 || std::cmp_not_equal(std::ranges::count(present, true), count))
    unsupported(cursor, "a `for` with a part that a macro leaves empty is");
  return present;
}

Statement* Reader::for_loop(CXCursor cursor, const std::vector<Location>& annotations) {
  const std::vector<CXCursor> children = children_of(cursor);
  const auto [has_start, has_test, has_step] = parts_of_for(cursor, children.size() - 1);
  Statement* block = add(Statement::block, parse_.locate(cursor));
  Statement* loop = add(Statement::loop, block->location);
  auto next = children.begin();
  scopes_.emplace_back();
  if (has_start) block->children.push_back(statement(*next++));
  loop->claims = claims(annotations, acsl::Clause::invariant);
  if (has_test) loop->value = expression(*next++);
  if (has_step) loop->step = expression(*next++);
  loop->children = {statement(*next)};
  scopes_.pop_back();
  block->children.push_back(loop);
  return block;
}

Statement* Reader::bare_statement(CXCursor cursor, const std::vector<Location>& loop_annotations) {
  const CXCursorKind kind = kind_of(cursor);
  if (kind == CXCursor_ForStmt) return for_loop(cursor, loop_annotations);
  if (kind == CXCursor_DeclStmt) return declarations(cursor);
  const std::vector<CXCursor> children = children_of(cursor);
  if (kind == CXCursor_CompoundStmt) return compound(cursor, children);

  Statement* made = add(Statement::block, parse_.locate(cursor));
  made->claims = claims(loop_annotations, acsl::Clause::invariant);
  const auto with_head = [&](Statement::Kind result) {
    made->kind = result;
    made->value = expression(children.at(0));
    for (const CXCursor child : std::span(children).subspan(1))
      made->children.push_back(statement(child));
  };
  const auto marking = [&](Statement::Kind result) {
    made->kind = result;
    made->children = {statement(children.back())};
  };
  switch (kind) {
    case CXCursor_NullStmt: break;
    case CXCursor_IfStmt: with_head(Statement::branch); break;
    case CXCursor_WhileStmt: with_head(Statement::loop); break;
    case CXCursor_SwitchStmt: with_head(Statement::select); break;
    case CXCursor_DoStmt:
      made->kind = Statement::do_loop;
      made->children = {statement(children.at(0))};
      made->value = expression(children.at(1));
      break;
    case CXCursor_CaseStmt:
      made->low = evaluated(children.at(0)).value_or(0);
      made->high = evaluated(children.at(children.size() - 2)).value_or(0);
      marking(Statement::case_mark);
      break;
    case CXCursor_DefaultStmt: marking(Statement::default_mark); break;
    case CXCursor_LabelStmt:
      made->name = name_of(cursor);
      marking(Statement::label);
      break;
    case CXCursor_GotoStmt:
      made->kind = Statement::jump;
      made->name = name_of(children.at(0));
      break;
    case CXCursor_BreakStmt: made->kind = Statement::leave_loop; break;
    case CXCursor_ContinueStmt: made->kind = Statement::next_turn; break;
    case CXCursor_ReturnStmt:
      made->kind = Statement::leave;
      if (!children.empty()) made->value = converted(expression(children[0]), current_->result);
      break;
    case CXCursor_UnexposedStmt:  // one with an attribute, such as `fallthrough`
      if (!children.empty()) made->children = {statement(children.back())};
      break;
    case CXCursor_GCCAsmStmt: unsupported(cursor, "inline assembly is");
    case CXCursor_IndirectGotoStmt: unsupported(cursor, "a computed `goto` is");
    default:
      if (LIBCLANG(isExpression)(kind) == 0) unsupported(cursor, "this kind of statement is");
      made->kind = Statement::evaluate;
      made->value = expression(cursor);
  }
  return made;
}

}  // namespace fpcc::c
