// A 64-bit number is two words of a signature, NAME.low and NAME.high. On the command line it is
// one.
#pragma once

#include <algorithm>
#include <charconv>
#include <span>
#include <string>
#include <vector>

#include "consumer/boundary/prepared_entry.hpp"
#include "consumer/error.hpp"

namespace fpcc::cli {

// The NAME, if the list starts with such a pair. Otherwise it is empty.
inline std::string wide_name(std::span<const Parameter> list) {
  if (list.size() < 2 || !list[0].name.ends_with(".low")) return "";
  const std::string name = list[0].name.substr(0, list[0].name.rfind('.'));
  const auto is_word = [](const Parameter& half) {
    return half.kind == Parameter::scalar && half.size == 4;
  };
  return list[1].name == name + ".high" && is_word(list[0]) && is_word(list[1]) &&
                 !list[0].is_signed
             ? name
             : "";
}

inline std::string joined_halves(std::int64_t low, std::int64_t high, bool is_signed) {
  const std::uint64_t bits = static_cast<std::uint64_t>(high) << 32 | static_cast<Word>(low);
  return is_signed ? std::to_string(static_cast<std::int64_t>(bits)) : std::to_string(bits);
}

// The arguments, with each 64-bit one as two. They stay as they are if they are as many as the
// words.
inline std::vector<std::string> with_halves(std::span<const Parameter> parameters,
                                            const std::vector<std::string>& given) {
  if (std::cmp_equal(std::ranges::count_if(parameters, takes_argument), given.size())) return given;
  std::vector<std::string> words;
  for (const std::string& text : given) {
    while (!parameters.empty() && !takes_argument(parameters[0]))
      parameters = parameters.subspan(1);
    const std::string name = wide_name(parameters);
    if (name.empty()) {
      words.push_back(text);
      parameters = parameters.subspan(parameters.empty() ? 0 : 1);
      continue;
    }
    const auto split = [&](auto number) {
      const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
      if (error != std::errc() || end != text.data() + text.size())
        throw Error(Failure::unusable,
                    "argument " + name + ": it is not a 64-bit integer of that type");
      words.insert(words.end(),
                   {std::to_string(static_cast<Word>(number)), std::to_string(number >> 32)});
    };
    if (parameters[1].is_signed)
      split(std::int64_t{});
    else
      split(std::uint64_t{});
    parameters = parameters.subspan(2);
  }
  return words;
}

}  // namespace fpcc::cli
