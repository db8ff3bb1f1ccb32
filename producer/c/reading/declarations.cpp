// Functions, their contracts, variables, and the names that annotations can see.
#include <algorithm>

#include "producer/c/reading/reader.hpp"
#include "producer/c/syntax/queries.hpp"

namespace fpcc::c {
namespace {

bool is_external(CXCursor cursor) {
  return LIBCLANG(getCursorLinkage)(cursor) == CXLinkage_External;
}

bool is_constant(CXType type) {
  type = LIBCLANG(getCanonicalType)(type);
  return LIBCLANG(isConstQualifiedType)(type) != 0;
}

void collect_labels(const Term& term, std::set<std::string>& labels) {
  if (term.kind == Term::at) labels.insert(term.name);
  labels.insert(term.labels.begin(), term.labels.end());
  for (const Term& part : term.operands) collect_labels(part, labels);
}

}  // namespace

std::unique_ptr<Unit> read_unit(const SourceFile& source) {
  auto unit = std::make_unique<Unit>();
  Reader(source, *unit).read();
  return unit;
}

void Reader::fail(CXCursor cursor, const std::string& message) {
  const bool is_declaration = LIBCLANG(isDeclaration)(cursor.kind) != 0;
  unit_.sources.fail(is_declaration ? parse_.locate_name(cursor) : parse_.locate(cursor), message);
}

void Reader::unsupported(CXCursor cursor, const std::string& construct) {
  fail(cursor, construct + " not supported");
}

void Reader::read() {
  const std::vector<CXCursor> declarations = children_of(parse_.root());
  for (const CXCursor cursor : declarations) declare(cursor);
  for (const Location annotation : parse_.take_annotations(acsl::is_global_annotation))
    acsl::read_declarations(annotation, unit_, *this);
  // Lowering copies and clears large structs with these.
  for (const char* name : {"memcpy", "memset"}) built_in(name, parse_.root());
  for (const CXCursor cursor : declarations) {
    if (kind_of(cursor) != CXCursor_FunctionDecl || LIBCLANG(isCursorDefinition)(cursor) == 0)
      continue;
    if (is_external(cursor) || parse_.locate(cursor).file == 0) function(cursor, cursor);
  }
  for (; !unread_.empty(); unread_.pop_front())
    read_function(unread_.front().first, *unread_.front().second);
  for (const auto& [name, cursor] : redeclarations_)
    if (kind_of(cursor) == CXCursor_FunctionDecl)
      parse_.take_annotations_before(parse_.locate(cursor));
  refuse_annotations_in({0, 0, static_cast<std::uint32_t>(unit_.sources.text(0).size())});
  if (std::ranges::none_of(unit_.definitions, &Definition::is_entry))
    unit_.sources.fail({}, "there is no entry point: define a function that is not `static`");
  classify(unit_);
}

void Reader::refuse_annotations_in(Location range) {
  if (const std::optional<Location> left = parse_.annotation_left_in(range)) {
    // One outside all functions may be of a kind that is not supported, which is more to the point.
    if (unread_.empty()) acsl::read_annotation(*left, unit_, *this, nullptr);
    unit_.sources.fail(*left, "this annotation stands before no function or statement");
  }
}

void Reader::declare(CXCursor declaration) {
  const CXCursorKind kind = kind_of(declaration);
  if (LIBCLANG(isDeclaration)(kind) == 0) return;
  const std::string name = name_of(declaration);
  const char* tag = kind == CXCursor_StructDecl ? "struct "
                    : kind == CXCursor_EnumDecl ? "enum "
                                                : "";
  if (kind != CXCursor_FieldDecl) scopes_.back().insert_or_assign(tag + name, declaration);
  if (*tag != '\0')
    for (const CXCursor child : children_of(declaration)) declare(child);
  if (scopes_.size() == 1 && (kind == CXCursor_FunctionDecl || kind == CXCursor_VarDecl))
    redeclarations_.emplace(name, declaration);
}

Definition* Reader::built_in(const std::string& name, CXCursor use) {
  const auto found = scopes_[0].find("__fpcc_" + name);
  if (found == scopes_[0].end()) return nullptr;
  return function(found->second, use);
}

Definition* Reader::function(CXCursor declaration, CXCursor use) {
  std::string name = name_of(declaration);
  const CXCursor defined = LIBCLANG(getCursorDefinition)(declaration);
  if (is_null(defined) && !name.starts_with("__fpcc_")) {
    constexpr std::string_view prefix = "__builtin_";
    const std::string plain = name.starts_with(prefix) ? name.substr(prefix.size()) : name;
    if (Definition* provided = built_in(plain, use)) return provided;
    for (const char* allocator : {"malloc", "calloc", "realloc", "free", "alloca", "aligned_alloc"})
      if (plain == allocator) unsupported(use, "dynamic allocation with " + quoted(plain) + " is");
    if (plain.starts_with("va_")) unsupported(use, "variable arguments (varargs) are");
    if (plain != name) unsupported(use, "the built-in function " + quoted(name) + " is");
  }
  if (!is_null(defined)) declaration = defined;
  Definition*& definition = functions_[name];
  if (definition != nullptr) return definition;

  const CXType type = LIBCLANG(getCanonicalType)(LIBCLANG(getCursorType)(declaration));
  if (type.kind == CXType_FunctionProto && LIBCLANG(isFunctionTypeVariadic)(type) != 0)
    unsupported(use, "functions with variable arguments (varargs) are");
  definition = &unit_.definitions.emplace_back(Definition{name, parse_.locate_name(declaration)});
  definition->result = type_of(LIBCLANG(getResultType)(type), declaration);
  definition->is_built_in = parse_.is_built_in(definition->location);
  definition->is_entry = !is_null(defined) && is_external(defined);
  for (int i = 0; i < LIBCLANG(Cursor_getNumArguments)(declaration); ++i)
    definition->parameters.push_back(
        variable(LIBCLANG(Cursor_getArgument)(declaration, static_cast<unsigned>(i))));
  unread_.emplace_back(declaration, definition);
  return definition;
}

// Two `assigns` of one behavior or loop are one list.
void Reader::add_clause(Definition& definition, std::vector<Term>& list, Term claim) {
  collect_labels(claim, definition.labels_used);
  const auto same = std::ranges::find_if(list, [&](const Term& each) {
    return each.kind == Term::assigns && claim.kind == Term::assigns && each.name == claim.name;
  });
  if (same == list.end()) return list.push_back(std::move(claim));
  same->operands.insert(same->operands.end(), claim.operands.begin() + 1, claim.operands.end());
}

// A contract may stand on a prototype, whose parameters can have other names.
void Reader::read_contract(CXCursor declaration, Definition& definition) {
  scopes_.emplace_back();
  const int count = LIBCLANG(Cursor_getNumArguments)(declaration);
  for (unsigned i = 0; std::cmp_less(i, count) && i < definition.parameters.size(); ++i) {
    const CXCursor parameter = LIBCLANG(Cursor_getArgument)(declaration, i);
    variables_[parameter] = definition.parameters[i];
    declare(parameter);
  }
  for (const Location annotation : parse_.take_annotations_before(parse_.locate(declaration))) {
    for (acsl::Clause& clause :
         acsl::read_annotation(annotation, unit_, *this, definition.result)) {
      Contract& contract = definition.contract;
      const auto add_to = [&](std::vector<Term>& list) {
        add_clause(definition, list, std::move(clause.claim));
      };
      switch (clause.kind) {
        case acsl::Clause::precondition: add_to(contract.preconditions); break;
        case acsl::Clause::postcondition: add_to(contract.postconditions); break;
        case acsl::Clause::frame: add_to(contract.frames); break;
        case acsl::Clause::coverage: add_to(contract.coverage); break;
        case acsl::Clause::termination: contract.termination = clause.location; break;
        case acsl::Clause::no_exit: break;  // there is no `exit` to call
        case acsl::Clause::measure:
          if (contract.measure)
            unit_.sources.fail(clause.location, "a function can have only one `decreases`");
          contract.measure = std::move(clause.claim);
          break;
        default: unit_.sources.fail(clause.location, "this clause belongs inside a function");
      }
    }
  }
  scopes_.pop_back();
}

void Reader::read_function(CXCursor declaration, Definition& definition) {
  for (auto [each, last] = redeclarations_.equal_range(definition.name); each != last; ++each)
    read_contract(each->second, definition);
  if (LIBCLANG(isCursorDefinition)(declaration) == 0) return;
  current_ = &definition;
  const std::size_t expressions = unit_.expressions.size();
  scopes_.emplace_back();
  for (const CXCursor child : children_of(declaration)) {
    if (kind_of(child) == CXCursor_CompoundStmt)
      definition.body = statement(child);
    else
      declare(child);
  }
  scopes_.pop_back();
  definition.size = unit_.expressions.size() - expressions;
  refuse_annotations_in(parse_.locate(declaration));
}

Variable* Reader::variable(CXCursor declaration) {
  const bool is_parameter = kind_of(declaration) == CXCursor_ParmDecl;
  const bool is_static =
      !is_parameter && LIBCLANG(Cursor_hasVarDeclGlobalStorage)(declaration) == 1;
  const CXCursor key = is_static ? LIBCLANG(getCanonicalCursor)(declaration) : declaration;
  if (const auto known = variables_.find(key); known != variables_.end()) return known->second;

  const std::string name = name_of(declaration);
  if (const CXCursor defined = LIBCLANG(getCursorDefinition)(declaration); !is_null(defined)) {
    declaration = defined;
  } else if (is_static) {
    // A tentative definition is no definition to clang.
    for (auto [each, last] = redeclarations_.equal_range(name); each != last; ++each)
      if (LIBCLANG(Cursor_hasVarDeclExternalStorage)(each->second) == 0) declaration = each->second;
    if (LIBCLANG(Cursor_hasVarDeclExternalStorage)(declaration) == 1)
      fail(declaration, quoted(name) + " is declared `extern` and not defined in this source");
  }
  const CXType type = LIBCLANG(getCursorType)(declaration);
  Variable& made = unit_.variables.emplace_back(
      Variable{name, nullptr, parse_.locate_name(declaration), is_static});
  made.type = is_parameter ? decayed_type(type, declaration) : type_of(type, declaration);
  made.is_const = !is_parameter && is_constant(type);
  variables_[key] = &made;
  if (const CXCursor value = LIBCLANG(Cursor_getVarDeclInitializer)(declaration);
      !is_parameter && !is_null(value))
    initialise(made, value);
  return &made;
}

std::optional<CXCursor> Reader::find(const std::string& name) const {
  for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope)
    if (const auto found = scope->find(name); found != scope->end()) return found->second;
  return std::nullopt;
}

std::optional<Term> Reader::value_named(const std::string& name) {
  const std::optional<CXCursor> found = find(name);
  if (!found) return std::nullopt;
  if (kind_of(*found) == CXCursor_EnumConstantDecl)
    return Term{.value = LIBCLANG(getEnumConstantDeclValue)(*found)};
  if (kind_of(*found) != CXCursor_VarDecl && kind_of(*found) != CXCursor_ParmDecl)
    return std::nullopt;
  const Variable* named = variable(*found);
  return Term{.kind = Term::named, .type = named->type, .variable = named};
}

const Type* Reader::type_named(const std::string& name) {
  const std::optional<CXCursor> found = find(name);
  const bool is_type =
      found && (kind_of(*found) == CXCursor_TypedefDecl || name.find(' ') != std::string::npos);
  return is_type ? type_of(*found) : nullptr;
}

std::optional<acsl::Macro> Reader::macro(const std::string& name, Location use) {
  return parse_.macro(name, use);
}

}  // namespace fpcc::c
