#include "producer/coq/expression.hpp"

#include <algorithm>
#include <tuple>
#include <unordered_map>
#include <utility>

namespace fpcc::coq {
namespace {

constexpr std::size_t worth_sharing = 12;
constexpr std::size_t line_length = 100;

bool is_binder(Expression term) { return term->kind == Node::pi || term->kind == Node::lambda; }

}  // namespace

std::string variable_name(std::size_t level, const std::vector<std::string>& names) {
  return level < names.size() ? names[level] : "x'" + std::to_string(level);
}

bool Expressions::ByContent::operator()(const Node& a, const Node& b) const {
  return std::tie(a.kind, a.level, a.parts, a.text) < std::tie(b.kind, b.level, b.parts, b.text);
}

Expression Expressions::intern(Node node) {
  const auto [place, is_new] = nodes_.try_emplace(std::move(node));
  Expression term = &place->first;
  if (!is_new) return term;
  Node::Facts& facts = place->second;
  facts.size = 1;
  if (term->kind == Node::variable) mpz_setbit(facts.free.get_mpz_t(), term->level);
  for (Expression part : term->parts) {
    const Node::Facts& inner = nodes_.at(*part);
    facts.free |= inner.free;
    facts.size = std::min(facts.size + inner.size, worth_sharing);
  }
  if (is_binder(term)) mpz_clrbit(facts.free.get_mpz_t(), term->level);
  const std::size_t bytes = 2 * sizeof(Node) + term->text.size() +
                            sizeof(void*) * (term->parts.size() + mpz_size(facts.free.get_mpz_t()));
  budget_.allocate(bytes);
  bytes_ += bytes;
  return term;
}

Expression Expressions::number(const mpz_class& value) {
  return word(value < 0 ? "(" + value.get_str() + ")" : value.get_str());
}

Expression Expressions::apply(Expression head, std::vector<Expression> arguments) {
  if (arguments.empty()) return head;
  arguments.insert(arguments.begin(), head);
  return node(Node::apply, std::move(arguments));
}

class Expressions::Printer {
 public:
  Printer(Expressions& store, const std::vector<std::string>& names)
      : store_(store), names_(names) {}

  void count_uses(Expression term) {
    const Budget::Nesting nesting(store_.budget_);
    if (++uses_[term] > 1 && can_be_named(term)) return;
    for (Expression part : term->parts) count_uses(part);
  }

  std::string text(Expression term) {
    Text out;
    write_scope(term, 0, out);
    std::string all;
    for (const std::string& piece : out) all += piece;
    store_.budget_.release(written_);
    return all;
  }

 private:
  using Text = std::vector<std::string>;
  struct Scope {
    std::string lets;
    std::unordered_map<Expression, std::string> names;
  };

  // Coq can find the type of a function only if it is annotated.
  static bool can_be_named(Expression term) {
    while (term->kind == Node::lambda && term->parts.size() == 2) term = term->parts[0];
    return term->kind != Node::lambda;
  }

  [[nodiscard]] bool is_arrow(Expression term) const {
    return term->kind == Node::pi &&
           mpz_tstbit(store_.nodes_.at(*term->parts[0]).free.get_mpz_t(), term->level) == 0;
  }

  void put(const std::string& text, Text& out) {
    store_.budget_.allocate(text.size());
    written_ += text.size();
    out.back() += text;
    column_ += text.size();
  }
  void space(Text& out) {
    const bool is_full = column_ > line_length;
    put(is_full ? "\n  " : " ", out);
    if (is_full) column_ = 0;
  }

  // Scope n holds the shared terms whose last variable has level n - 1.
  void write_scope(Expression body, std::size_t index, Text& out) {
    Scope outer = std::exchange(scopes_[index], {});
    const std::size_t place = out.size();
    out.resize(place + 2);
    write_bare(body, out);
    out[place] = std::exchange(scopes_[index], std::move(outer)).lets;
  }

  const std::string* shared_name(Expression term) {
    const auto uses = uses_.find(term);
    if (uses == uses_.end() || uses->second < 2 || !can_be_named(term)) return nullptr;
    const Node::Facts& facts = store_.nodes_.at(*term);
    if (facts.size < worth_sharing) return nullptr;
    const std::size_t index = facts.free == 0 ? 0 : mpz_sizeinbase(facts.free.get_mpz_t(), 2);
    if (!scopes_[index].names.contains(term)) {
      Text value(1);
      const std::size_t column = std::exchange(column_, 0);
      write_bare(term, value);
      column_ = column;
      Scope& scope = scopes_[index];
      scope.lets += "\n  let " + (scope.names[term] = "t'" + std::to_string(shared_++)) + " := ";
      for (const std::string& piece : value) scope.lets += piece;
      scope.lets += " in ";
    }
    return &scopes_[index].names.at(term);
  }

  void write(Expression term, Text& out) {
    if (term->parts.empty()) return write_bare(term, out);
    if (const std::string* name = shared_name(term)) return put(*name, out);
    put("(", out);
    write_bare(term, out);
    put(")", out);
  }

  void write_bare(Expression term, Text& out) {
    const Budget::Nesting nesting(store_.budget_);
    switch (term->kind) {
      case Node::word: return put(term->text, out);
      case Node::variable: return put(variable_name(term->level, names_), out);
      case Node::apply:
        for (std::size_t i = 0; i < term->parts.size(); ++i) {
          if (i > 0) space(out);
          write(term->parts[i], out);
        }
        return;
      case Node::cast:
        put("(", out);
        write(term->parts[0], out);
        put(" : ", out);
        write(term->parts[1], out);
        return put(")", out);
      case Node::inferred:
        put("let f' := ", out);
        write(term->parts[0], out);
        return put(" in f'", out);
      default: break;
    }
    if (is_arrow(term)) {
      write(term->parts[1], out);
      put(" ->", out);
      space(out);
      return write_bare(term->parts[0], out);
    }
    put((term->kind == Node::pi ? "forall " : "fun ") + variable_name(term->level, names_), out);
    if (term->parts.size() == 2) {
      put(" : ", out);
      write(term->parts[1], out);
    }
    put(term->kind == Node::pi ? "," : " =>", out);
    space(out);
    write_scope(term->parts[0], term->level + 1, out);
  }

  Expressions& store_;
  const std::vector<std::string>& names_;
  std::unordered_map<Expression, std::size_t> uses_;
  std::map<std::size_t, Scope> scopes_;
  std::size_t shared_ = 0;
  std::size_t column_ = 0;
  std::size_t written_ = 0;
};

std::string Expressions::shared_text(Expression term) {
  const std::vector<std::string> no_names;
  Printer printer(*this, no_names);
  printer.count_uses(term);
  return printer.text(term);
}

std::string Expressions::plain_text(Expression term, const std::vector<std::string>& names) {
  return Printer(*this, names).text(term);
}

}  // namespace fpcc::coq
