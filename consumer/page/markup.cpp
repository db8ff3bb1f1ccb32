// The only file that writes a `<` into a page.
#include "consumer/page/markup.hpp"

#include <sodium.h>

#include <array>

#include "consumer/io/text.hpp"

namespace fpcc {
std::span<const BuiltInText> common_page_assets();
}

namespace fpcc::page {
namespace {

std::string escaped(std::string_view text) {
  std::string html;
  for (const char c : printable_lines(text)) {
    switch (c) {
      case '&': html += "&amp;"; break;
      case '<': html += "&lt;"; break;
      case '>': html += "&gt;"; break;
      case '"': html += "&quot;"; break;
      case '\'': html += "&#39;"; break;
      default: html += c;
    }
  }
  return html;
}

std::string spelled(const Attributes& attributes) {
  std::string html;
  for (const auto& [name, value] : attributes)
    if (!value.empty()) html += std::string(" ") + name.text() + "=\"" + escaped(value) + '"';
  return html;
}

// A browser hashes the text after it has made every line end a "\n".
std::string asset(std::span<const BuiltInText> assets, std::string_view name) {
  for (const BuiltInText& each : assets)
    if (each.name == name) return decode_text(each.text, std::string(name));
  return "";
}

std::string allowed_by_hash(const std::string& text) {
  constexpr int variant = sodium_base64_VARIANT_ORIGINAL;
  std::array<unsigned char, crypto_hash_sha256_BYTES> digest{};
  std::array<char, sodium_base64_ENCODED_LEN(crypto_hash_sha256_BYTES, variant)> digits{};
  crypto_hash_sha256(digest.data(), reinterpret_cast<const unsigned char*>(text.data()),
                     text.size());
  sodium_bin2base64(digits.data(), digits.size(), digest.data(), digest.size(), variant);
  return std::string("'sha256-") + digits.data() + "'";
}

}  // namespace

Markup::Markup(std::string_view text) : html_(escaped(text)) {}

Markup element(Name tag, const Attributes& attributes, const Markup& content) {
  const std::string name = tag.text();
  Markup made;
  made.html_ = '<' + name + spelled(attributes) + '>' + content.html_;
  if (name != "input") made.html_ += "</" + name + '>';
  return made;
}

Markup link(std::string_view id, const Attributes& attributes, const Markup& content) {
  Markup made;
  made.html_ =
      "<a href=\"#" + escaped(id) + '"' + spelled(attributes) + '>' + content.html_ + "</a>";
  return made;
}

std::string document(std::string_view title, const Markup& body,
                     std::span<const BuiltInText> assets) {
  const std::string style = asset(common_page_assets(), "style") + asset(assets, "style");
  const std::string script = asset(assets, "script");
  return "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
         "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src " +
         allowed_by_hash(style) + "; script-src " + allowed_by_hash(script) +
         "; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'\">\n"
         "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>" +
         escaped(title) + "</title>\n<style>" + style + "</style>\n<script type=\"module\">" +
         script + "</script>\n</head>\n<body>\n" + body.html() + "\n</body>\n</html>\n";
}

}  // namespace fpcc::page
