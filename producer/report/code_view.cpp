// The instructions of one routine, each with what holds before it and what is proved there.
#include <algorithm>

#include "consumer/io/source_syntax.hpp"
#include "producer/report/panes.hpp"

namespace fpcc::report {

using namespace page;

namespace {

constexpr std::size_t most_cases = 8;
constexpr std::size_t longest_text = 4000;

Markup claim(std::string_view text) { return plain("li", shortened(text, longest_text)); }

Markup claims(const char* kind, const std::vector<std::string>& texts) {
  Markup items;
  for (const std::string& text : texts) items += claim(text);
  return items.is_empty() ? items : fact(kind, styled("ul", "claims", items));
}

Markup invariant(const OutlinedPoint& point) {
  Markup facts = claims("given", point.given) + claims("inferred", point.inferred);
  if (point.is_cut_short) facts += fact("and", "earlier facts, which the outline does not list");
  std::string names;
  for (const std::string& name : point.names) names += (names.empty() ? "" : ", ") + name;
  if (!names.empty())
    facts += fact("where", styled("code", "quiet", shortened(names, longest_text)));
  return facts.is_empty() ? facts : styled("dl", "facts invariant", facts);
}

Markup obligations(const OutlinedPoint& point) {
  Markup list;
  for (const auto& [demand, proved] : point.obligations) {
    Markup parts;
    for (std::string_view rest = proved; !rest.empty();) parts += claim(take_line(rest));
    list += plain("li", prose(shortened(demand, longest_text)) + styled("ul", "claims", parts));
  }
  return list.is_empty() ? list : styled("ul", "obligations", list);
}

Markup notes(const std::vector<const OutlinedPoint*>& points, std::size_t& room) {
  Markup made;
  for (std::size_t i = 0; i < std::min(points.size(), most_cases); ++i) {
    if (room == 0)
      return styled("p", "remark",
                    prose("The page has no room left for this: `fpcc explain` prints it."));
    const Markup heading = points.size() == 1
                               ? Markup()
                               : styled("p", "case",
                                        "Proved apart on " + std::to_string(points.size()) +
                                            " ways here. Way " + std::to_string(i + 1) + ":");
    const Markup point =
        styled("div", "point", heading + invariant(*points[i]) + obligations(*points[i]));
    room -= std::min(room, point.html().size());
    made += point;
  }
  return made;
}

Markup row(const AnnotatedCode& code, Address at, const Trail& trail, std::size_t& room) {
  const std::vector<const OutlinedPoint*> points = code.points_at(at);
  const std::optional<SourcePlace> place = code.place_at(at);
  const std::optional<Address> target = relative_target(decode(code.word_at(at).value_or(0)), at);
  Markup text = plain("code", code.instruction_at(at));
  if (target && code.word_at(*target))
    text += link(instruction_id(*target),
                 {{"tabindex", -1}, {"title", "Go to " + address_text(*target)}}, "→");
  std::size_t proved = 0;
  for (const OutlinedPoint* point : points) proved = std::max(proved, point->obligations.size());
  if (proved > 0)
    text += element("span", {{"class", "badge proves"}, {"title", "Obligations proved here"}},
                    "⊢ " + std::to_string(proved));
  std::string classes = trail.instructions.contains(at) ? "row passed" : "row";
  if (trail.last_instruction == at) classes += " failing";
  const Markup known = notes(points, room);
  return element(
      "div",
      {{"class", classes}, {"id", instruction_id(at)}, {"data-line", place ? line_id(*place) : ""}},
      styled("div", "instruction",
             styled("span", "number", address_text(at)) +
                 (place ? styled("span", "number", std::to_string(place->line)) : Markup()) +
                 text) +
          (known.is_empty() ? known : styled("div", "notes", known)));
}

// An entry point's is part of the theorem. Any other is a note.
Markup signature_at(const AnnotatedCode& code, Address start) {
  Markup made;
  for (const Entry& entry : code.module().entries)
    if (entry.address == start)
      made += styled("pre", "signature",
                     shortened(print_signature(entry.signature, "\n  "), longest_text));
  const auto noted = code.procedures().find(start);
  if (!made.is_empty() || noted == code.procedures().end()) return made;
  return styled("pre", "signature",
                Markup(shortened(noted->second->signature, longest_text) + " ") +
                    styled("span", "badge warning", "unchecked note"));
}

}  // namespace

Markup code_view(const AnnotatedCode& code, const Routine& routine, const Trail& trail,
                 std::size_t& room) {
  Markup view = signature_at(code, routine.blocks.front().first);
  for (const Block& block : routine.blocks) {
    Markup rows;
    for (Address at = block.first; at <= block.last; ++at) {
      const std::string label = code.label_at(at);
      const bool heads_loop = at == block.first && block.is_loop_head;
      if (!label.empty() || heads_loop)
        rows += styled("div", "label",
                       Markup(label.empty() ? "" : label + ": ") +
                           (heads_loop ? styled("span", "badge loop", "loop") : Markup()));
      rows += row(code, at, trail, room);
    }
    view += styled("div", "block", rows);
  }
  return view;
}

}  // namespace fpcc::report
