#include "producer/coq/names.hpp"

#include <algorithm>
#include <set>

namespace fpcc::coq {
namespace {

constexpr std::size_t max_kept_letters = 40;
constexpr std::size_t first_definition_level = 1'000'000;  // primitives.v has the higher levels

const std::set<std::string_view> keywords{
    "as",    "at",        "by",    "cofix",      "exists2",    "fix",      "for",        "mod",
    "using", "where",     "Axiom", "CoFixpoint", "Definition", "Fixpoint", "Hypothesis", "If",
    "Match", "Parameter", "Set",   "SProp",      "Theorem",    "Type0",    "Variable",   "With"};

bool is_alphanumeric(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
}

}  // namespace

std::string policy_name(std::string_view name) {
  std::string result(name);
  std::ranges::replace(result, '.', '_');
  return keywords.contains(name) ? result + '_' : result;
}

// Coq reads nested comments and strings inside a comment.
std::string comment(std::string_view text) {
  std::string result = "(* ";
  for (const char c : text) {
    if ((c == '*' && result.back() == '(') || (c == ')' && result.back() == '*')) result += ' ';
    if (c == '\n')
      result += "\n   ";
    else
      result += c == '"' ? '\'' : c < ' ' || c > '~' ? '?' : c;
  }
  return result + " *)";
}

void Names::set_untrusted(const kernel::Constant* constant) {
  std::string name = "p'" + std::to_string(names_.size()) + '_';
  for (const char c : constant->name.substr(0, max_kept_letters))
    name += is_alphanumeric(c) ? c : '_';
  set(constant, name);
}

std::string Names::of(const kernel::Constant* constant) const {
  const auto found = names_.find(constant);
  return found == names_.end() ? policy_name(constant->name) : found->second;
}

std::string unfolding_order(const kernel::Constant* definition, const Names& names) {
  const std::size_t level =
      first_definition_level - std::min(definition->order, first_definition_level - 1);
  return "Strategy " + std::to_string(level) + " [" + names.of(definition) + "].\n";
}

}  // namespace fpcc::coq
