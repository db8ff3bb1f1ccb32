// The views of a program that a page sets side by side. Ids tie them to each other.
#pragma once

#include <set>

#include "consumer/page/parts.hpp"
#include "producer/program/refusal.hpp"
#include "producer/report/routines.hpp"

namespace fpcc::report {

using page::Markup;

inline std::string instruction_id(Address address) { return "i" + address_text(address); }
inline std::string line_id(SourcePlace place) {
  return "s" + std::to_string(place.file) + "-" + std::to_string(place.line);
}

// Removes the first line with its end, and gives it without.
inline std::string_view take_line(std::string_view& rest) {
  const std::string_view line = rest.substr(0, rest.find('\n'));
  rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  return line.ends_with('\r') ? line.substr(0, line.size() - 1) : line;
}

// The way to a failure, which each view marks.
struct Trail {
  std::set<Address> instructions{};
  std::set<std::pair<Address, Address>> moves{};
  std::set<SourcePlace> lines{};
  std::optional<Address> last_instruction{};
  SourcePlace last_line{};
};

// `coded` are the lines that instructions came from.
Markup source_view(const std::vector<const SourceText*>& files, const std::set<SourcePlace>& coded,
                   const Trail& trail);

// `room` is how many bytes of invariants the page can still take.
Markup code_view(const AnnotatedCode& code, const Routine& routine, const Trail& trail,
                 std::size_t& room);

Markup graph_view(const AnnotatedCode& code, const Routine& routine, const Trail& trail);

Markup pane(const std::string& id, std::string_view title, const Markup& tools,
            const Markup& content);

// The source, the code and the graph. `status` is the badge of the last two.
Markup program_panes(const AnnotatedCode& code, const Trail& trail, const Markup& source_status,
                     const Markup& status);

}  // namespace fpcc::report
