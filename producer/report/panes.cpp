#include "producer/report/panes.hpp"

namespace fpcc::report {

using namespace page;

namespace {

constexpr std::size_t most_instructions = 200'000;
constexpr std::size_t room_for_invariants = std::size_t{24} << 20;
constexpr std::size_t longest_name = 80;

Markup zoom_button(const char* id, const char* label, const char* text) {
  return element("button",
                 {{"type", "button"}, {"id", id}, {"aria-label", label}, {"title", label}}, text);
}

std::size_t instruction_count(const Module& module) {
  std::size_t count = 0;
  for (const Segment& segment : module.segments)
    if (segment.region == Region::code) count += segment.words.size();
  return count;
}

}  // namespace

Markup pane(const std::string& id, std::string_view title, const Markup& tools,
            const Markup& content) {
  return element("section", {{"class", "pane"}, {"id", id}, {"aria-label", std::string(title)}},
                 styled("div", "bar", plain("h2", title) + tools) +
                     element("div", {{"class", "view"}, {"tabindex", 0}}, content));
}

Markup program_panes(const AnnotatedCode& code, const Trail& trail, const Markup& source_status,
                     const Markup& status) {
  Markup choices;
  Markup listings;
  Markup graphs;
  std::set<SourcePlace> coded;
  std::size_t room = room_for_invariants;
  for (const Routine& routine : routines_of(code, most_instructions)) {
    const Address first = routine.blocks.front().first;
    choices += element("option", {{"value", instruction_id(first)}},
                       shortened(routine.name, longest_name));
    listings += styled("div", "routine", code_view(code, routine, trail, room));
    graphs += styled("div", "routine", graph_view(code, routine, trail));
    for (Address at = first; at <= routine.blocks.back().last; ++at)
      if (const auto place = code.place_at(at)) coded.insert(*place);
  }
  if (const std::size_t count = instruction_count(code.module()); count > most_instructions)
    listings =
        styled("p", "remark",
               prose("These are the first " + std::to_string(most_instructions) + " of " +
                     std::to_string(count) + " instructions. `fpcc inspect` lists them all.")) +
        listings;
  const Markup chooser = element(
      "select", {{"id", "routines"}, {"class", "if-live"}, {"aria-label", "Routine"}}, choices);
  const Markup zoom =
      styled("span", "tools if-live",
             zoom_button("zoom-out", "Zoom out", "−") + zoom_button("zoom-in", "Zoom in", "+") +
                 zoom_button("zoom-fit", "Show the whole graph", "Fit") +
                 zoom_button("enlarge", "Give the graph all the room, or give it back", "Enlarge"));
  return (code.files().empty()
              ? Markup()
              : pane("source", "Source", source_status, source_view(code.files(), coded, trail))) +
         pane("code", "Machine code", status + chooser, listings) +
         pane("graph", "Control flow", zoom, graphs);
}

}  // namespace fpcc::report
