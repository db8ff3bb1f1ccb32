// The pieces that every page is made of. style.css gives them their look.
#pragma once

#include "consumer/page/markup.hpp"

namespace fpcc::page {

// At most this many characters as they are shown, and then an ellipsis.
std::string shortened(std::string_view text, std::size_t characters);
std::size_t character_count(std::string_view utf8);

// What is in backquotes becomes code.
Markup prose(std::string_view text);

Markup heading(std::string_view command, std::string_view subject);

enum class Tone { good, warning, bad };
Markup verdict(Tone tone, const Markup& headline, const Markup& detail);

Markup fact(std::string_view term, const Markup& meaning);  // goes in a list of class "facts"
Markup disclosure(const Markup& summary, const Markup& content);

// Scrolls sideways on a narrow screen.
Markup table(const std::vector<std::string>& columns, const Markup& rows,
             const Attributes& attributes = {});

}  // namespace fpcc::page
