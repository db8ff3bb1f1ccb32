#include "consumer/io/plain_names.hpp"

#include <algorithm>
#include <set>

#include "consumer/io/text.hpp"

namespace fpcc {
namespace {

bool is_word(std::string_view name) {
  return !name.empty() && name[0] != '\'' && std::ranges::all_of(name, [](char c) {
    return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
           c == '\'';
  });
}

std::string quoted(std::string_view name) {
  std::string escaped;
  for (const char c : name)
    escaped += c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
  return '"' + printable(escaped) + '"';
}

}  // namespace

Signature with_plain_names(Signature signature) {
  if (!is_word(signature.name) && signature.name != "*") signature.name = quoted(signature.name);
  std::set<std::string> taken{"true", "signed", "old",      "forall",  "exists", "if",
                              "slot", "again",  "extended", "element", "false"};
  for (std::vector<Parameter>* list : {&signature.parameters, &signature.results})
    for (Parameter& parameter : *list) {
      if (parameter.kind == Parameter::fixed) continue;
      std::string& name = parameter.name;
      if (!is_word(name) || name[0] <= '9') name = "unnamed";
      while (!taken.insert(name).second) name += '_';
    }
  return signature;
}

}  // namespace fpcc
