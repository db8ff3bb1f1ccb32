#include "producer/language/printer.hpp"

#include <algorithm>
#include <array>

namespace fpcc::language {
namespace {

using logic::is_call;

enum Level : std::uint8_t { binding, arrow, either, both, relation, sum, product, call, atom };

struct Text {
  std::string text;
  int level = atom;
};

struct Infix {
  std::string_view name;
  std::string_view symbol;
  int level;
  int left;
  int right;
};
constexpr std::array<Infix, 8> infixes{{{"Or", "\\/", either, both, either},
                                        {"And", "/\\", both, relation, both},
                                        {"le", "<=", relation, sum, sum},
                                        {"add", "+", sum, sum, product},
                                        {"sub", "-", sum, sum, product},
                                        {"mul", "*", product, product, call},
                                        {"div", "/", product, product, call},
                                        {"mod", "%", product, product, call}}};

// Large numbers that are round in binary read better in hexadecimal.
Text number(const mpz_class& value) {
  const mpz_class size = abs(value);
  const bool is_hex = size >= 0xffff && (size % 256 == 0 || size % 256 == 255) && size % 1000 != 0;
  const std::string digits = is_hex ? "0x" + size.get_str(16) : size.get_str();
  return value < 0 ? Text{"-" + digits, product} : Text{digits};
}

class Printer {
 public:
  explicit Printer(const PrintOptions& options) : options_(options) {}

  std::string write(Term term, int level = binding) {
    const Text result = text(term);
    return result.level < level ? "(" + result.text + ")" : result.text;
  }

 private:
  Text text(Term term) {
    if (++nodes_ > options_.most_nodes) return {"..."};
    if (options_.abbreviation)
      if (std::string name = options_.abbreviation(term); !name.empty()) return {name};
    switch (term->kind) {
      case Kind::variable: return {name_of(term)};
      case Kind::hole: return {"?" + term->name};
      case Kind::sort: return {term->id == 0 ? "Prop" : term->id == 1 ? "Type" : "Kind"};
      case Kind::constant: return {term->name};
      case Kind::integer: return number(term->number);
      case Kind::linear: return {"linear" + arguments(term->parts), call};
      case Kind::apply: return application(term);
      default: return binder(term);
    }
  }

  std::string name_of(Term variable) const {
    const auto found = renamed_.find(variable->serial);
    return found == renamed_.end() ? variable->name : found->second;
  }

  // Primes the name of a bound variable until it hides no other that its scope uses.
  std::string bind(Term binder) {
    Term variable = binder->parts[0];
    std::string name = variable->name;
    if (name == "_" && occurs(variable, binder->parts[body_index(binder)])) name = "x";
    const auto is_hidden = [&](Term other) { return name != "_" && name_of(other) == name; };
    while (std::ranges::any_of(free_variables(binder), is_hidden)) name += '\'';
    return renamed_[variable->serial] = name;
  }

  Text binder(Term term) {
    std::string result;
    if (term->kind == Kind::let) {
      const std::string value = write(term->parts[1]);
      result = "let " + bind(term) + " := " + value + " in ";
      term = term->parts[2];
    } else if (term->kind == Kind::lambda) {
      for (result = "fun"; term->kind == Kind::lambda; term = term->parts[1])
        result += " " + bind(term);
      result += " => ";
    } else if (!is_quantifier(term)) {
      result = write(term->parts[1], either) + " -> ";
      return {result + write(term->parts[2]), binding};
    } else {
      for (result = "forall"; is_quantifier(term);) {
        Term domain = term->parts[1];
        std::string names;
        for (; is_quantifier(term) && term->parts[1] == domain; term = term->parts[2])
          names += bind(term) + " ";
        result += " (" + names + ": " + write(domain) + ")";
      }
      result += ", ";
    }
    return {result + write(term), binding};
  }

  static bool is_quantifier(Term term) {
    return term->kind == Kind::pi && occurs(term->parts[0], term->parts[2]);
  }

  Text infix(Term a, std::string_view symbol, Term b, const Infix& levels) {
    const std::string left = write(a, levels.left);
    return {left + " " + std::string(symbol) + " " + write(b, levels.right), levels.level};
  }

  Text application(Term term) {
    const Terms& parts = term->parts;
    const Infix& comparison = infixes[2];
    if (parts[0]->id != 0 && parts[0]->kind == Kind::constant) return plain(term);
    if (is_call(term, "le", 2) && is_call(parts[1], "add", 2) &&
        parts[1]->parts[2] == logic::integer(1))
      return infix(parts[1]->parts[1], "<", parts[2], comparison);
    for (const Infix& known : infixes)
      if (is_call(term, known.name, 2)) return infix(parts[1], known.symbol, parts[2], known);
    if (is_call(term, "Eq", 3)) return infix(parts[2], "=", parts[3], comparison);
    if (is_call(term, "not", 1) && is_call(parts[1], "Eq", 3))
      return infix(parts[1]->parts[2], "!=", parts[1]->parts[3], comparison);
    if (is_call(term, "Exists", 2) && parts[2]->kind == Kind::lambda) {
      const std::string start = "exists (" + bind(parts[2]) + " : " + write(parts[1]) + "), ";
      return {start + write(parts[2]->parts[1]), binding};
    }
    if (is_call(term, "ifle", 5)) {
      std::string result = "if " + write(logic::le(parts[2], parts[3]));
      result += " then " + write(parts[4]);
      return {result + " else " + write(parts[5]), binding};
    }
    const Constant* head = find_head(term);
    if (head != nullptr && head->role == Role::eliminator &&
        argument_count(term) == head->subject_index() + 1 &&
        is_constant(term->parts[head->parameters + 1]))
      return match(arguments_of(term), *head);
    return plain(term);
  }

  // `match` leaves the motive out, so it is used only where reading it back can infer that.
  static bool is_constant(Term motive) {
    for (; motive->kind == Kind::lambda; motive = motive->parts[1])
      if (occurs(motive->parts[0], motive->parts[1])) return false;
    return true;
  }

  Text plain(Term term) {
    const Constant* head = find_head(term);
    Terms shown;
    for (std::size_t i = 0; i < argument_count(term); ++i) {
      const std::size_t position = i + (head == nullptr ? 0 : head_of(term)->id);
      if (head == nullptr || position >= head->implicit.size() || !head->implicit[position])
        shown.push_back(term->parts[i + 1]);
    }
    const std::string name = write(head_of(term), atom);
    return {name + arguments(shown), shown.empty() ? atom : call};
  }

  Text match(const Terms& given, const Constant& eliminator) {
    std::string result = "match " + write(given[eliminator.subject_index()]) + " with";
    std::size_t position = eliminator.parameters + 1;
    for (const std::string& name : eliminator.constructors) {
      result += " | " + name;
      Term body = given[position++];
      std::size_t left = options_.environment->at(name).case_binders();
      for (; left > 0 && body->kind == Kind::lambda; --left) {
        result += " " + bind(body);
        body = body->parts[1];
      }
      result += " => " + write(body);
    }
    return {result + " end", call};
  }

  std::string arguments(const Terms& terms) {
    std::string result;
    for (Term term : terms) result += " " + write(term, atom);
    return result;
  }

  const Constant* find_head(Term term) const {
    return options_.environment == nullptr ? nullptr : options_.environment->find_head(term);
  }

  const PrintOptions& options_;
  std::map<std::size_t, std::string> renamed_;
  std::size_t nodes_ = 0;
};

}  // namespace

std::string print(Term term, const PrintOptions& options) { return Printer(options).write(term); }

}  // namespace fpcc::language
