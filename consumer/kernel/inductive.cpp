// Checks an inductive family, and derives the types of its constructors and eliminators.
#include "consumer/kernel/environment.hpp"

namespace fpcc::kernel {
namespace {

bool is_variable(const Term* term, std::size_t index) {
  return term->kind == Term::variable && term->index == index;
}

bool mentions(const Term* term, std::size_t index, Budget& budget) {
  const Budget::Nesting nesting(budget);
  for (std::size_t i = 0; i < term->parts.size(); ++i)
    if (mentions(term->parts[i], index + (binds(term, i) ? 1 : 0), budget)) return true;
  // A left-out argument might be the variable.
  return is_variable(term, index) || (term->kind == Term::global && term->index > 0);
}

// Whether `type` is `forall ..., self ...` with self nowhere else.
bool concludes_in(const Term* type, std::size_t self, Budget& budget) {
  for (; type->kind == Term::pi; type = type->parts[1], ++self)
    if (mentions(type->parts[0], self, budget)) return false;
  return is_variable(head_of(type), self) &&
         std::ranges::none_of(arguments_of(type),
                              [&](auto* index) { return mentions(index, self, budget); });
}

// Checks a constructor, and tells whether it holds no data beyond what its type already says:
// each field is a proof, except that the first fields may be exactly the indices (as in Acc).
bool check_constructor(const Term* type, Sort sort, Checker& checker, Context context,
                       Budget& budget) {
  checker.sort_of(type, context);
  std::size_t fields = 0;
  std::size_t data_fields = 0;  // up to the last that is not a proof
  for (; type->kind == Term::pi; type = type->parts[1], ++fields) {
    const Term* field = type->parts[0];
    const Sort field_sort = checker.sort_of(field, context);
    require(sort == prop_sort || field_sort <= sort, "a field is too large for its inductive");
    require(!mentions(field, fields, budget) || concludes_in(field, fields, budget),
            "an inductive is not strictly positive");
    if (field_sort != prop_sort) data_fields = fields + 1;
    context = checker.assume(context, checker.delay(field, context.values));
  }
  require(concludes_in(type, fields, budget), "a constructor does not build its inductive");
  const auto indices = arguments_of(type);
  bool are_indices = data_fields <= indices.size();
  for (std::size_t i = 0; are_indices && i < indices.size(); ++i)
    are_indices = indices[i]->kind == Term::variable && indices[i]->index + 1 + i == fields;
  return data_fields == 0 || are_indices;
}

// Builds terms under a stack of open binders, which it names by level.
class Deriver {
 public:
  Deriver(Terms& terms, const Inductive& inductive, const Constants& declared)
      : terms_(terms), inductive_(inductive), declared_(declared) {}

  // forall parameters fields, family parameters indices
  const Term* constructor_type(const Term* type) {
    open_parameters();
    return close(Term::pi, 0, moved(type, with_self()));
  }

  // forall parameters (motive : forall indices, family parameters indices -> sort)
  //        cases indices (major : family parameters indices), motive indices major
  void derive(Constant& eliminator, Sort sort) {
    const Term* indices = open_parameters();
    const std::size_t motive = open_.size();
    open_major(indices);
    open_.push_back(close(Term::pi, motive, terms_.sort(sort)));
    const std::size_t count = inductive_.constructors.size();
    for (std::size_t c = 0; c < count; ++c) open_.push_back(case_type(c, motive));
    eliminator.rules = terms_.array<const Term*>(count);
    for (std::size_t c = 0; c < count; ++c)
      eliminator.rules[c] = rule(eliminator, c, motive + 1 + c);
    const std::size_t first_index = open_.size();
    open_major(indices);
    eliminator.arity = open_.size();
    eliminator.type =
        close(Term::pi, 0, terms_.apply(at(motive), range(first_index, open_.size())));
  }

 private:
  using Levels = std::vector<std::size_t>;  // the open binder for each variable of a source term
  static constexpr std::size_t self = SIZE_MAX;
  struct Recursive {
    std::size_t level;
    const Term* type;
    std::size_t scope;  // how many variables its type is under
  };

  const Term* at(std::size_t level, std::size_t inner = 0) {
    return terms_.variable(open_.size() + inner - 1 - level);
  }
  TermList range(std::size_t first, std::size_t end, std::size_t inner = 0) {
    TermList variables;
    for (; first < end; ++first) variables.push_back(at(first, inner));
    return variables;
  }
  const Term* on_parameters(const Constant* constant, std::size_t inner = 0) {
    return terms_.apply(terms_.global(constant), range(0, inductive_.parameters, inner));
  }

  const Term* moved(const Term* term, const Levels& levels, std::size_t inner = 0) {
    const Budget::Nesting nesting(terms_.budget());
    if (term->kind == Term::variable && term->index >= inner) {
      const std::size_t level = levels[levels.size() - 1 - (term->index - inner)];
      return level == self ? on_parameters(declared_[0], inner) : at(level, inner);
    }
    TermList parts;
    for (std::size_t i = 0; i < term->parts.size(); ++i)
      parts.push_back(moved(term->parts[i], levels, inner + (binds(term, i) ? 1 : 0)));
    if (term->kind == Term::apply) return terms_.apply(parts[0], {parts.begin() + 1, parts.end()});
    return parts.empty() ? term : terms_.node(term->kind, parts);
  }

  // Opens the first pi of `type`, and gives its body.
  const Term* open(const Term* type, Levels& levels) {
    open_.push_back(moved(type->parts[0], levels));
    levels.push_back(open_.size() - 1);
    return type->parts[1];
  }
  const Term* close(Term::Kind binder, std::size_t level, const Term* body) {
    for (; open_.size() > level; open_.pop_back())
      body = binder == Term::pi ? terms_.pi(open_.back(), body) : terms_.lambda(body);
    return body;
  }

  const Term* open_parameters() {
    parameters_.clear();
    const Term* type = inductive_.type;
    while (open_.size() < inductive_.parameters) type = open(type, parameters_);
    return type;
  }
  Levels with_self() {
    Levels levels = parameters_;
    levels.push_back(self);
    return levels;
  }
  void open_major(const Term* indices) {
    const std::size_t first = open_.size();
    for (Levels levels = parameters_; indices->kind == Term::pi;) indices = open(indices, levels);
    open_.push_back(terms_.apply(on_parameters(declared_[0]), range(first, open_.size())));
  }
  // Gives the constructor's conclusion.
  const Term* open_fields(std::size_t c, Levels& levels, std::vector<Recursive>& recursive) {
    const Term* type = inductive_.constructors[c].type;
    for (std::size_t i = 0; type->kind == Term::pi; type = open(type, levels), ++i)
      if (mentions(type->parts[0], i, terms_.budget()))
        recursive.push_back({open_.size(), type->parts[0], levels.size()});
    return type;
  }

  // For the conclusion `self indices`:  head indices value
  const Term* applied(const Term* head, const Term* conclusion, const Levels& levels,
                      const Term* value) {
    TermList arguments;
    for (const Term* index : arguments_of(conclusion)) arguments.push_back(moved(index, levels));
    arguments.push_back(value);
    return terms_.apply(head, arguments);
  }
  // For a field `forall ys, self indices`:  binder ys, head indices (field ys)
  const Term* hypothesis(Term::Kind binder, const Recursive& field, Levels levels,
                         const std::function<const Term*()>& head) {
    terms_.budget().spend(levels.size());
    levels.resize(field.scope);
    const std::size_t first = open_.size();
    const Term* type = field.type;
    while (type->kind == Term::pi) type = open(type, levels);
    const Term* value = terms_.apply(at(field.level), range(first, open_.size()));
    return close(binder, first, applied(head(), type, levels, value));
  }

  // forall fields hypotheses, motive indices (constructor parameters fields)
  const Term* case_type(std::size_t c, std::size_t motive) {
    const std::size_t first = open_.size();
    Levels levels = with_self();
    std::vector<Recursive> recursive;
    const Term* conclusion = open_fields(c, levels, recursive);
    const std::size_t end = open_.size();
    for (const Recursive& field : recursive)
      open_.push_back(hypothesis(Term::pi, field, levels, [&] { return at(motive); }));
    const Term* built = terms_.apply(on_parameters(declared_[1 + c]), range(first, end));
    return close(Term::pi, first, applied(at(motive), conclusion, levels, built));
  }
  // case fields (fun ys => eliminator parameters motive cases indices (field ys))...
  const Term* rule(const Constant& eliminator, std::size_t c, std::size_t case_level) {
    const std::size_t first = open_.size();
    Levels levels = with_self();
    std::vector<Recursive> recursive;
    open_fields(c, levels, recursive);
    TermList arguments = range(first, open_.size());
    const auto recur = [&] { return terms_.apply(terms_.global(&eliminator), range(0, first)); };
    for (const Recursive& field : recursive)
      arguments.push_back(hypothesis(Term::lambda, field, levels, recur));
    const Term* result = recursive.empty() ? nullptr : terms_.apply(at(case_level), arguments);
    open_.resize(first);
    return result;
  }

  Terms& terms_;
  const Inductive& inductive_;
  const Constants& declared_;  // the family, then its constructors
  TermList open_;              // the types of the open binders
  Levels parameters_;
};

}  // namespace

Constants Environment::declare(const Inductive& inductive) {
  Checker checker(builtins_, terms.budget());
  checker.sort_of(inductive.type, {});
  Context context;
  const Term* rest = inductive.type;
  for (std::size_t i = 0; i < inductive.parameters; ++i, rest = rest->parts[1]) {
    require(rest->kind == Term::pi, "an inductive has fewer parameters than it claims");
    context = checker.assume(context, checker.delay(rest->parts[0], context.values));
  }
  context = checker.assume(context, checker.delay(rest, context.values));
  while (rest->kind == Term::pi) rest = rest->parts[1];
  require(rest->kind == Term::sort, "an inductive is not a family of types");
  const auto sort = static_cast<Sort>(rest->index);
  bool is_singleton = inductive.constructors.size() <= 1;
  for (const auto& constructor : inductive.constructors)
    is_singleton &= check_constructor(constructor.type, sort, checker, context, terms.budget());

  Constant* family = add(Constant::family, inductive.name, inductive.type);
  family->parameters = inductive.parameters;
  Constants declared{family};
  Deriver deriver(terms, inductive, declared);
  for (const auto& [name, type] : inductive.constructors) {
    Constant* constructor = add(Constant::constructor, name, deriver.constructor_type(type));
    constructor->owner = family;
    constructor->position = declared.size() - 1;
    declared.push_back(constructor);
  }
  for (const Sort target : {prop_sort, type_sort}) {
    // A proof may decide data only if there was just one way to make it.
    if (target == type_sort && sort == prop_sort && !is_singleton) break;
    Constant* eliminator = add(Constant::eliminator,
                               inductive.name + (target == prop_sort ? ".ind" : ".rec"), nullptr);
    eliminator->owner = family;
    deriver.derive(*eliminator, target);
    declared.push_back(eliminator);
  }
  return declared;
}

}  // namespace fpcc::kernel
