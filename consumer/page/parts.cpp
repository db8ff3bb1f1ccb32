#include "consumer/page/parts.hpp"

#include <algorithm>
#include <array>

#include "consumer/io/text.hpp"

namespace fpcc::page {
namespace {

constexpr std::size_t longest_character = 4;

bool starts_character(char byte) { return (byte & 0xc0) != 0x80; }

}  // namespace

std::size_t character_count(std::string_view utf8) {
  return static_cast<std::size_t>(std::ranges::count_if(utf8, starts_character));
}

std::string shortened(std::string_view text, std::size_t characters) {
  std::string shown = printable_lines(text.substr(0, longest_character * (characters + 2)));
  for (std::size_t at = 0; at < shown.size(); ++at)
    if (starts_character(shown[at]) && characters-- == 0) return shown.substr(0, at) + "…";
  return shown;
}

Markup prose(std::string_view text) {
  Markup made;
  while (true) {
    const std::size_t open = text.find('`');
    const std::size_t close = open == text.npos ? open : text.find('`', open + 1);
    if (close == text.npos) return made + text;
    made += Markup(text.substr(0, open)) + plain("code", text.substr(open + 1, close - open - 1));
    text.remove_prefix(close + 1);
  }
}

Markup heading(std::string_view command, std::string_view subject) {
  return styled("div", "title", plain("h1", subject) + styled("span", "quiet", command));
}

Markup verdict(Tone tone, const Markup& headline, const Markup& detail) {
  constexpr std::array<const char*, 3> names{"good", "warning", "bad"};
  return styled("div", std::string("verdict ") + names.at(static_cast<std::size_t>(tone)),
                plain("strong", headline) + " " + plain("span", detail));
}

Markup fact(std::string_view term, const Markup& meaning) {
  return plain("dt", term) + plain("dd", meaning);
}

Markup disclosure(const Markup& summary, const Markup& content) {
  return plain("details", plain("summary", summary) + plain("div", content));
}

Markup table(const std::vector<std::string>& columns, const Markup& rows,
             const Attributes& attributes) {
  Markup head;
  for (const std::string& column : columns) head += element("th", {{"scope", "col"}}, column);
  return styled(
      "div", "table",
      element("table", attributes, plain("thead", plain("tr", head)) + plain("tbody", rows)));
}

}  // namespace fpcc::page
