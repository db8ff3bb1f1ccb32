// Reads expressions, and reduces the unary operators and subscripts to the others.
#include <algorithm>

#include "producer/c/reading/reader.hpp"

namespace fpcc::c {
namespace {

// In the order of CXBinaryOperatorKind, from CXBinaryOperator_Mul and CXBinaryOperator_MulAssign.
// clang-format off
constexpr std::array plain_operators{
    Operator::multiply, Operator::divide, Operator::remainder, Operator::add, Operator::subtract,
    Operator::shift_left, Operator::shift_right, Operator::equal /* <=> */, Operator::less,
    Operator::greater, Operator::at_most, Operator::at_least, Operator::equal, Operator::unequal,
    Operator::bit_and, Operator::bit_xor, Operator::bit_or};
constexpr std::array updating_operators{
    Operator::multiply, Operator::divide, Operator::remainder, Operator::add, Operator::subtract,
    Operator::shift_left, Operator::shift_right, Operator::bit_and, Operator::bit_xor,
    Operator::bit_or};
// clang-format on

// The fields that lead to a name, through members that have none.
bool find_path(const Type& record, const std::string& name, std::vector<const Field*>& path) {
  for (const Field& field : record.fields) {
    path.push_back(&field);
    if (field.name == name || (field.name.empty() && find_path(*field.type, name, path)))
      return true;
    path.pop_back();
  }
  return false;
}

}  // namespace

Expression* Reader::add(Expression::Kind kind, const Type* type, Location location,
                        std::vector<const Expression*> operands) {
  return &unit_.expressions.emplace_back(Expression{kind, type, location, std::move(operands)});
}

const Expression* Reader::number(std::uint64_t value, const Type* type, Location location) {
  Expression* made = add(Expression::number, type, location);
  made->value = value;
  return made;
}

const Expression* Reader::converted(const Expression* operand, const Type* type) {
  if (const Type* array = operand->type; array->kind == Type::array)
    operand = add(Expression::decay, unit_.types.pointer_to(array->target, array->is_target_const),
                  operand->location, {operand});
  return operand->type == type ? operand
                               : add(Expression::convert, type, operand->location, {operand});
}

const Expression* Reader::binary(Operator op, const Type* type, Location location,
                                 const Expression* left, const Expression* right) {
  if (op == Operator::add && right->type->kind == Type::pointer) std::swap(left, right);
  Expression* made = add(Expression::binary, type, location, {left, right});
  made->op = op;
  return made;
}

std::optional<std::uint64_t> Reader::evaluated(CXCursor cursor) {
  CXEvalResult result = LIBCLANG(Cursor_Evaluate)(cursor);
  if (result == nullptr) return std::nullopt;
  std::optional<std::uint64_t> value;
  if (LIBCLANG(EvalResult_getKind)(result) == CXEval_Int)
    value = static_cast<std::uint64_t>(LIBCLANG(EvalResult_getAsLongLong)(result));
  LIBCLANG(EvalResult_dispose)(result);
  return value;
}

const Expression* Reader::expression(CXCursor cursor) {
  const Location location = parse_.locate(cursor);
  const Nesting nesting(depth_, unit_.sources, location);
  switch (kind_of(cursor)) {
    case CXCursor_IntegerLiteral:
    case CXCursor_CharacterLiteral:
    case CXCursor_UnaryExpr:
      if (const auto value = evaluated(cursor)) return number(*value, type_of(cursor), location);
      unsupported(cursor, "variable-length arrays are");
    case CXCursor_FloatingLiteral:
    case CXCursor_ImaginaryLiteral: unsupported(cursor, "floating point is");
    case CXCursor_StringLiteral:
    case CXCursor_CompoundLiteralExpr: return literal(cursor, type_of(cursor));
    case CXCursor_DeclRefExpr: return reference(cursor);
    case CXCursor_ParenExpr: return expression(expressions_in(cursor).at(0));
    case CXCursor_UnexposedExpr:
    case CXCursor_CStyleCastExpr: return cast(cursor);
    case CXCursor_MemberRefExpr: return member(cursor);
    case CXCursor_UnaryOperator: return unary(cursor);
    case CXCursor_BinaryOperator:
    case CXCursor_CompoundAssignOperator: return infix(cursor);
    case CXCursor_CallExpr: return call(cursor);
    case CXCursor_StmtExpr: return statement_expression(cursor);
    case CXCursor_ArraySubscriptExpr: {
      const std::vector<CXCursor> parts = expressions_in(cursor);
      const Expression* left = expression(parts.at(0));
      const Expression* right = expression(parts.at(1));
      const Type* pointer = (left->type->kind == Type::pointer ? left : right)->type;
      return add(Expression::pointee, pointer->target, location,
                 {binary(Operator::add, pointer, location, left, right)});
    }
    case CXCursor_ConditionalOperator: {
      const Type* type = decayed_type(LIBCLANG(getCursorType)(cursor), cursor);
      const std::vector<CXCursor> parts = expressions_in(cursor);
      return add(Expression::choice, type, location,
                 {expression(parts.at(0)), converted(expression(parts.at(1)), type),
                  converted(expression(parts.at(2)), type)});
    }
    case CXCursor_GenericSelectionExpr: unsupported(cursor, "`_Generic` is");
    case CXCursor_AddrLabelExpr: unsupported(cursor, "taking the address of a label is");
    default: unsupported(cursor, "this kind of expression is");
  }
}

const Expression* Reader::reference(CXCursor cursor) {
  const CXCursor declaration = LIBCLANG(getCursorReferenced)(cursor);
  if (kind_of(declaration) == CXCursor_FunctionDecl) unsupported(cursor, "function pointers are");
  if (kind_of(declaration) == CXCursor_EnumConstantDecl)
    return number(evaluated(cursor).value_or(0), type_of(cursor), parse_.locate(cursor));
  Variable* named = variable(declaration);
  Expression* made = add(Expression::named, named->type, parse_.locate(cursor));
  made->variable = named;
  return made;
}

const Expression* Reader::literal(CXCursor cursor, const Type* type) {
  const bool is_string = kind_of(cursor) == CXCursor_StringLiteral;
  const Location location = parse_.locate(cursor);
  Variable& made = unit_.variables.emplace_back(
      Variable{unit_.sources.excerpt(location), type, location, is_string, is_string});
  initialise(made, is_string ? cursor : expressions_in(cursor).back());
  Expression* use = add(is_string ? Expression::named : Expression::literal, type, location);
  use->variable = &made;
  return use;
}

// Implicit conversions are among the cursors that libclang does not expose, as is `offsetof`.
const Expression* Reader::cast(CXCursor cursor) {
  const Type* type = decayed_type(LIBCLANG(getCursorType)(cursor), cursor);
  const std::vector<CXCursor> parts = children_of(cursor);
  if (kind_of(cursor) == CXCursor_CStyleCastExpr ||
      (parts.size() == 1 && LIBCLANG(isExpression)(parts[0].kind) != 0))
    return converted(expression(expressions_in(cursor).back()), type);
  if (const auto value = evaluated(cursor); value && expressions_in(cursor).size() < 3)
    return number(*value, type, parse_.locate(cursor));
  unsupported(cursor,
              parts.size() == 4 ? "`?:` with no middle operand is" : "this kind of expression is");
}

const Expression* Reader::member(CXCursor cursor) {
  const Location location = parse_.locate(cursor);
  const Expression* whole = expression(expressions_in(cursor).at(0));
  if (whole->type->kind == Type::pointer)
    whole = add(Expression::pointee, whole->type->target, location, {whole});
  std::vector<const Field*> path;
  find_path(*whole->type, name_of(cursor), path);
  // The step to a member with no name is taken together with the next one.
  if (path.empty() || path.back()->name.empty()) return whole;
  for (const Field* field : path) {
    Expression* part = add(Expression::member, field->type, location, {whole});
    part->field = field;
    whole = part;
  }
  return whole;
}

const Expression* Reader::unary(CXCursor cursor) {
  const Location location = parse_.locate(cursor);
  const Expression* operand = expression(expressions_in(cursor).at(0));
  const Type* type = operand->type;
  const Type* integer = unit_.types.integer(4, true);
  const auto step = [&](Expression::Kind kind, Operator op) {
    Expression* made = add(kind, type, location, {operand, number(1, integer, location)});
    made->op = op;
    return made;
  };
  switch (LIBCLANG(getCursorUnaryOperatorKind)(cursor)) {
    case CXUnaryOperator_PostInc: return step(Expression::postfix, Operator::add);
    case CXUnaryOperator_PostDec: return step(Expression::postfix, Operator::subtract);
    case CXUnaryOperator_PreInc: return step(Expression::update, Operator::add);
    case CXUnaryOperator_PreDec: return step(Expression::update, Operator::subtract);
    case CXUnaryOperator_AddrOf:
      if (operand->variable != nullptr) operand->variable->is_address_taken = true;
      return add(Expression::address, unit_.types.pointer_to(type), location, {operand});
    case CXUnaryOperator_Deref: return add(Expression::pointee, type->target, location, {operand});
    case CXUnaryOperator_Minus:
      return binary(Operator::subtract, type, location, number(0, type, location), operand);
    case CXUnaryOperator_Not:
      return binary(Operator::bit_xor, type, location, operand, number(~0ULL, type, location));
    case CXUnaryOperator_LNot:
      return binary(Operator::equal, integer, location, operand, number(0, type, location));
    case CXUnaryOperator_Plus:
    case CXUnaryOperator_Extension: return operand;
    default: unsupported(cursor, "floating point is");
  }
}

// The machine has no instruction for these, so they are written in C.
void Reader::need_runtime(Operator op, const Type* type, CXCursor use) {
  if (!type->is_wide()) return;
  if (op == Operator::multiply && type->is_signed) built_in("multiply", use);
  if (op == Operator::divide) built_in(type->is_signed ? "divide_signed" : "divide", use);
  if (op == Operator::remainder) built_in(type->is_signed ? "remainder_signed" : "remainder", use);
}

const Expression* Reader::infix(CXCursor cursor) {
  const Location location = parse_.locate(cursor);
  const std::vector<CXCursor> parts = expressions_in(cursor);
  const Expression* left = expression(parts.at(0));
  const Expression* right = expression(parts.at(1));
  const Type* type = decayed_type(LIBCLANG(getCursorType)(cursor), cursor);
  const CXBinaryOperatorKind kind = LIBCLANG(getCursorBinaryOperatorKind)(cursor);
  if (kind == CXBinaryOperator_LAnd) return add(Expression::both, type, location, {left, right});
  if (kind == CXBinaryOperator_LOr) return add(Expression::either, type, location, {left, right});
  if (kind == CXBinaryOperator_Comma)
    return add(Expression::sequence, right->type, location, {left, right});
  if (kind == CXBinaryOperator_Assign)
    return add(Expression::assign, left->type, location, {left, converted(right, left->type)});
  if (kind < CXBinaryOperator_LAnd) {
    const Operator op = plain_operators.at(kind - CXBinaryOperator_Mul);
    need_runtime(op, type, cursor);
    return binary(op, type, location, left, right);
  }
  Expression* made = add(Expression::update, left->type, location, {left, right});
  made->op = updating_operators.at(kind - CXBinaryOperator_MulAssign);
  need_runtime(made->op, unit_.types.common(left->type, right->type), cursor);
  return made;
}

const Expression* Reader::call(CXCursor cursor) {
  const std::vector<CXCursor> parts = expressions_in(cursor);
  CXCursor named = parts.at(0);
  while (kind_of(named) == CXCursor_UnexposedExpr || kind_of(named) == CXCursor_ParenExpr)
    named = expressions_in(named).at(0);
  const CXCursor declaration = LIBCLANG(getCursorReferenced)(named);
  if (kind_of(declaration) != CXCursor_FunctionDecl) unsupported(cursor, "function pointers are");
  const Definition* callee = function(declaration, cursor);
  if (callee->parameters.size() != parts.size() - 1)
    fail(cursor, quoted(name_of(declaration)) + " takes " +
                     std::to_string(callee->parameters.size()) + " arguments");
  Expression* made = add(Expression::call, callee->result, parse_.locate(cursor));
  made->callee = callee;
  for (std::size_t i = 1; i < parts.size(); ++i)
    made->operands.push_back(converted(expression(parts[i]), callee->parameters[i - 1]->type));
  if (current_ != nullptr) current_->calls.push_back(made);
  return converted(made, type_of(cursor));
}

const Expression* Reader::statement_expression(CXCursor cursor) {
  const CXCursor block = children_of(cursor).at(0);
  const std::vector<CXCursor> children = children_of(block);
  Expression* made = add(Expression::block, decayed_type(LIBCLANG(getCursorType)(cursor), cursor),
                         parse_.locate(cursor));
  const bool has_value = made->type->kind != Type::nothing;
  made->body = compound(block, std::span(children).first(children.size() - (has_value ? 1 : 0)));
  if (has_value) made->operands.push_back(converted(expression(children.back()), made->type));
  return made;
}

}  // namespace fpcc::c
