#include "producer/logic/term.hpp"

#include <deque>
#include <unordered_set>

namespace fpcc::logic {
namespace {

struct NodeHash {
  std::size_t operator()(Term node) const {
    std::size_t hash = std::hash<std::string>{}(node->name) + static_cast<std::size_t>(node->kind);
    const auto mix = [&](std::size_t part) { hash = (hash ^ part) * 0x100000001b3 + (hash >> 29); };
    mix(node->id);
    mix(node->number.get_ui());
    for (Term part : node->parts) mix(part->serial);
    return hash;
  }
};

struct NodeEqual {
  bool operator()(Term a, Term b) const {
    return a->kind == b->kind && a->id == b->id && a->parts == b->parts && a->name == b->name &&
           a->number == b->number;
  }
};

struct Store {
  std::deque<Node> nodes;
  std::unordered_set<Term, NodeHash, NodeEqual> index;
};

Store& store() {
  thread_local Store instance;
  return instance;
}

Term intern(Kind kind, std::size_t id, std::string_view name, std::vector<Term> parts = {},
            const mpz_class& number = {}) {
  Store& all = store();
  Node node{kind, id, std::string(name), number, std::move(parts), all.nodes.size()};
  if (const auto found = all.index.find(&node); found != all.index.end()) return *found;
  return *all.index.insert(&all.nodes.emplace_back(std::move(node))).first;
}

}  // namespace

Term fresh_variable(std::string_view name) {
  return intern(Kind::variable, store().nodes.size() + 1, name);
}

Term fresh_hole(std::string_view name) { return intern(Kind::hole, store().nodes.size(), name); }

Term unused() { return intern(Kind::variable, 0, "_"); }

Term sort(std::size_t level) { return intern(Kind::sort, level, {}); }

Term constant(std::string_view name, std::size_t omitted) {
  return intern(Kind::constant, omitted, name);
}

Term integer(const mpz_class& number) { return intern(Kind::integer, 0, {}, {}, number); }

Term pi(Term variable, Term domain, Term body) {
  return intern(Kind::pi, 0, {}, {variable, domain, body});
}

Term implies(Term premise, Term conclusion) { return pi(unused(), premise, conclusion); }

Term lambda(Term variable, Term body) { return intern(Kind::lambda, 0, {}, {variable, body}); }

Term let(Term variable, Term value, Term body, Term type) {
  std::vector<Term> parts{variable, value, body};
  if (type != nullptr) parts.push_back(type);
  return intern(Kind::let, 0, {}, std::move(parts));
}

Term apply(Term head, const std::vector<Term>& arguments) {
  if (arguments.empty()) return head;
  std::vector<Term> parts = head->kind == Kind::apply ? head->parts : std::vector<Term>{head};
  parts.insert(parts.end(), arguments.begin(), arguments.end());
  return intern(Kind::apply, 0, {}, std::move(parts));
}

Term linear(const std::vector<Term>& parts) { return intern(Kind::linear, 0, {}, parts); }

Term with_parts(Term term, const std::vector<Term>& parts) {
  if (parts == term->parts) return term;
  if (term->kind == Kind::apply) return logic::apply(parts[0], {parts.begin() + 1, parts.end()});
  return intern(term->kind, term->id, term->name, parts, term->number);
}

bool is_call(Term term, std::string_view name, std::size_t count) {
  Term head = term->kind == Kind::apply ? term->parts[0] : term;
  const std::size_t arguments = term->kind == Kind::apply ? term->parts.size() - 1 : 0;
  return head->kind == Kind::constant && arguments == count && head->name == name;
}

}  // namespace fpcc::logic
