#include "producer/coq/logic.hpp"

#include <set>
#include <utility>

#include "consumer/reader/tokens.hpp"
#include "policy/text.hpp"
#include "producer/coq/inductive.hpp"

namespace fpcc {
std::span<const BuiltInText> coq_texts();
}

namespace fpcc::coq {
namespace {

using kernel::Constant;
using Stops = std::set<std::string_view>;

const Stops declaration_ends{"define", "inductive", "axiom", ""};

std::string coq_text(std::string_view name) {
  return std::string(std::ranges::find(coq_texts(), name, &BuiltInText::name)->text);
}

// A family with its constructors and eliminators, in the kernel's order.
kernel::Constants declared_with(const Constant* family, const Logic& logic) {
  kernel::Constants declared{family};
  for (const auto& [name, constant] : logic.constants)
    if (constant->owner == family) declared.push_back(constant);
  std::ranges::sort(declared, {}, &Constant::order);
  return declared;
}

class Respeller {
 public:
  Respeller(const Logic& logic, const BuiltInText& source)
      : logic_(logic), tokens_(std::string(source.name), source.text), done_(source.text.data()) {}

  [[nodiscard]] std::string_view next() const { return tokens_.peek(); }

  // The spaces and comments before the next token.
  std::string gap() {
    std::string_view rest(std::exchange(done_, next().data()), next().data());
    std::string text;
    for (std::size_t hash = 0; (hash = rest.find('#')) != std::string_view::npos;) {
      const std::size_t end = std::min(rest.find('\n', hash), rest.size());
      const std::size_t start = std::min(rest.find_first_not_of("# ", hash), end);
      text += std::string(rest.substr(0, hash)) + comment(rest.substr(start, end - start));
      rest.remove_prefix(end);
    }
    return text + std::string(rest);
  }

  std::string definition() {
    take();
    return "Definition" + until(declaration_ends) + ".";
  }

  // axioms.v has a tactic for each axiom, which takes the axiom's variables.
  std::string axiom() {
    take();
    Respeller ahead = *this;
    std::string tactic = "prove_" + ahead.take();
    for (const std::string& name : ahead.binder_names()) tactic += ' ' + name;
    return "Lemma" + until(declaration_ends) + ".\nProof. " + tactic + ". Qed.";
  }

  std::string inductive(Budget& budget) {
    take();
    const Constant* family = logic_.find(take());
    BinderNames binders{binder_names()};
    const Stops ends{"|", "define", "inductive", "axiom", ""};
    for (until(ends); next() == "|"; until(ends)) {
      take();
      take();
      binders.push_back(std::vector(binders[0]));
      std::ranges::copy(binder_names(), std::back_inserter(binders.back()));
    }
    const auto [declaration, eliminators] = write_inductive(
        declared_with(family, logic_), logic_.environment.builtins(), {}, budget, binders);
    return declaration + eliminators.substr(0, eliminators.size() - 1);
  }

 private:
  std::string take() {
    done_ = next().data() + next().size();
    return tokens_.take();
  }

  std::vector<std::string> binder_names() {
    std::vector<std::string> names;
    while (next() == "(") {
      for (take(); next() != ":";) names.push_back(policy_name(take()));
      through({")"});
    }
    return names;
  }

  std::string until(const Stops& stops) {
    std::string text;
    while (!stops.contains(next())) {
      text += gap();
      text += phrase();
    }
    return text;
  }
  std::string through(const Stops& stops) {
    std::string text = until(stops);
    text += gap();
    take();
    return text;
  }

  std::string phrase() {
    if (next().empty()) tokens_.fail("the export cannot follow this text");
    const std::string token = take();
    if (token == "(") return "(" + through({")"}) + ")";
    if (token == "if") return conditional();
    if (token == "match") return match();
    if (token == "select") return selection();
    if (token == "%") return "mod";
    if (token == ".") return "_";
    return token == "Type" ? "Type0" : policy_name(token);
  }

  std::string conditional() {
    const std::string test = until({"return", "then"});
    return "If" + test + (next() == "then" ? " return Z" : "");
  }

  // The cases are the arguments of the family's eliminator.
  std::string match() {
    std::string text = "(Match" + through({":"});
    text += "With " + policy_name(take() + ".rec");
    text += through({"return"});
    text += "(fun _ =>" + until({"with"}) + ")";
    take();
    for (text += gap(); take() == "|"; text += gap()) {
      text += comment(take());
      const bool has_fields = next() != "=>";
      if (!has_fields) take();
      text += (has_fields ? " (fun" : " (") + until({"|", "end"}) + ")";
    }
    return text + ")";
  }

  std::string selection() {
    const std::string key = trimmed(through({"return"}));
    const std::string type = trimmed(through({"with"}));
    std::vector<std::string> choices;
    std::string before = gap();
    std::size_t last = 0;
    for (; take() == "|"; before = gap()) {
      last = std::stoul(take());
      take();
      choices.push_back(before + comment(std::to_string(last)) + " " +
                        trimmed(until({"|", "end"})));
    }
    const std::string test = " (ifle " + type + " " + key + " ";
    return "(" + tree(test, last + 1 - choices.size(), choices) + before + ")";
  }

  // As fpcc::select builds it.
  static std::string tree(const std::string& test, std::size_t first,
                          std::span<const std::string> choices) {
    if (choices.size() == 1) return choices[0];
    const std::size_t half = choices.size() / 2;
    return test + std::to_string(first + half - 1) + tree(test, first, choices.first(half)) +
           tree(test, first + half, choices.subspan(half)) + ")";
  }

  // As one argument.
  static std::string trimmed(std::string text) {
    text.erase(0, text.find_first_not_of(' '));
    text.erase(text.find_last_not_of(' ') + 1);
    return text.find(' ') == std::string::npos ? text : "(" + text + ")";
  }

  const Logic& logic_;
  Tokens tokens_;
  const char* done_;
};

}  // namespace

std::string write_logic(const Logic& logic, Budget& budget) {
  const kernel::Builtins& builtins = logic.environment.builtins();
  const InductiveText equality = write_inductive(declared_with(builtins.equality, logic), builtins,
                                                 {}, budget, {{"A", "a"}, {"A", "a"}});
  std::string text = coq_text("primitives") + '\n' + equality.family + equality.eliminators + '\n' +
                     coq_text("linear");
  std::string notation = coq_text("axioms") + '\n';  // follows the connectives
  for (const BuiltInText& source : logic_texts()) {
    text += '\n' + comment("==== policy/logic/" + std::string(source.name) + ".logic") + "\n\n";
    Respeller respeller(logic, source);
    for (text += respeller.gap(); !respeller.next().empty(); text += respeller.gap()) {
      if (respeller.next() == "inductive") {
        text += respeller.inductive(budget);
      } else {
        text += std::exchange(notation, "");
        text += respeller.next() == "axiom" ? respeller.axiom() : respeller.definition();
      }
    }
  }
  return text;
}

}  // namespace fpcc::coq
