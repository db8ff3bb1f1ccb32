// Text cannot become markup.
#include <doctest/doctest.h>

#include "consumer/page/parts.hpp"

namespace fpcc::page {

TEST_CASE("text, attributes and links are escaped") {
  const std::string hostile = "<b a='1'>\"&\x1b\xff";
  const std::string safe = "&lt;b a=&#39;1&#39;&gt;&quot;&amp;\\x1b\\xff";
  CHECK(element("p", {{"title", hostile}}, hostile).html() ==
        "<p title=\"" + safe + "\">" + safe + "</p>");
  CHECK(link(hostile, {}, "x").html() == "<a href=\"#" + safe + "\">x</a>");
  CHECK(prose("`<i>` and `<").html() == "<code>&lt;i&gt;</code> and `&lt;");
  CHECK(document(hostile, {}, {}).find("<title>" + safe + "</title>") != std::string::npos);
}

TEST_CASE("no name that runs or fetches text can be written") {
  for (const char* name : {"script", "style", "href", "src", "onclick"})
    CHECK_FALSE(is_inert_name(name));
  CHECK(is_inert_name("class"));
}

TEST_CASE("text is shortened between characters") {
  CHECK(shortened("žžž", 3) == "žžž");
  CHECK(shortened("žžžž", 3) == "žžž…");
  CHECK(shortened("\x1b\x1b", 5) == "\\x1b\\…");
}

}  // namespace fpcc::page
