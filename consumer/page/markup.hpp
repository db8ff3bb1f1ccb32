// HTML and SVG that cannot be made unsafely: a string becomes markup only by being escaped, the
// names of elements and attributes are fixed when compiling, and a link stays within its page.
#pragma once

#include <concepts>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "policy/text.hpp"

namespace fpcc::page {

// Escaping is not enough inside these, since a browser would run or fetch the text.
constexpr bool is_inert_name(std::string_view name) {
  for (const std::string_view active : {"script", "style", "href", "src", "srcdoc", "iframe",
                                        "object", "embed", "link", "meta", "base", "form"})
    if (name == active) return false;
  return !name.empty() && !name.starts_with("on");
}

class Name {
 public:
  consteval Name(const char* literal) : text_(literal) {
    if (!is_inert_name(literal)) throw "this name would make text active";
  }
  [[nodiscard]] const char* text() const { return text_; }

 private:
  const char* text_;
};

struct Attribute {
  Attribute(Name given, std::string text) : name(given), value(std::move(text)) {}
  Attribute(Name given, std::integral auto number) : name(given), value(std::to_string(number)) {}
  Name name;
  std::string value;  // if empty, the attribute is left out
};
using Attributes = std::vector<Attribute>;

class Markup {
 public:
  Markup() = default;
  // As text, with control characters and direction overrides spelled out.
  Markup(std::string_view text);
  Markup(const std::string& text) : Markup(std::string_view(text)) {}
  Markup(const char* text) : Markup(std::string_view(text)) {}

  Markup& operator+=(const Markup& more) {
    html_ += more.html_;
    return *this;
  }
  friend Markup operator+(Markup first, const Markup& second) { return std::move(first += second); }
  [[nodiscard]] const std::string& html() const { return html_; }
  [[nodiscard]] bool is_empty() const { return html_.empty(); }

 private:
  friend Markup element(Name tag, const Attributes& attributes, const Markup& content);
  friend Markup link(std::string_view id, const Attributes& attributes, const Markup& content);
  std::string html_;
};

Markup element(Name tag, const Attributes& attributes, const Markup& content);
Markup link(std::string_view id, const Attributes& attributes, const Markup& content);

inline Markup plain(Name tag, const Markup& content) { return element(tag, {}, content); }
inline Markup styled(Name tag, std::string classes, const Markup& content) {
  return element(tag, {{"class", std::move(classes)}}, content);
}

// A whole page. Of the assets, `style` follows the common style sheet and `script` is run; its
// Content-Security-Policy allows those by their hashes, and nothing else.
std::string document(std::string_view title, const Markup& body,
                     std::span<const BuiltInText> assets);

}  // namespace fpcc::page
