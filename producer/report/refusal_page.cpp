// The page of a source that is not proved: the cause, the counterexample and the path to it.
#include <charconv>

#include "consumer/io/text.hpp"
#include "producer/report/pages.hpp"
#include "producer/report/panes.hpp"

namespace fpcc::report {

using namespace page;

namespace {

constexpr std::size_t longest_value = 600;
constexpr std::size_t longest_excerpt = 160;
constexpr std::size_t most_steps = 2000;

// A large number is likelier an address or a mask than an amount.
std::string value_text(const std::string& value) {
  std::uint64_t number = 0;
  const char* end = value.data() + value.size();
  const bool is_large = std::from_chars(value.data(), end, number).ptr == end && number >= 0x10000;
  return is_large ? hexadecimal(number) : shortened(value, longest_value);
}

Markup values_view(const std::vector<ShownValue>& values) {
  Markup chips;
  for (const auto& [name, value] : values)
    chips +=
        styled("code", "value", shortened(name, longest_value) + " = " + value_text(value)) + " ";
  return chips;
}

Markup counterexample(const Evidence& evidence) {
  constexpr std::array<const char*, 4> meanings{
      "No values were found that make it fail, so it may be true and only lack an annotation.",
      "The solver could not rule these values out, but they may be impossible.",
      "These values meet every invariant that is known, and break the obligation. If no real call "
      "gets into this state, an invariant is missing.",
      "The source was run with these arguments, and it failed."};
  Markup facts = fact("Counterexample", meanings.at(evidence.kind));
  if (!evidence.function.empty())
    facts +=
        fact("A call of",
             plain("code", evidence.function) + " " + values_view(evidence.arguments) +
                 (evidence.calls > 1 ? "made " + std::to_string(evidence.calls) + " times" : ""));
  if (!evidence.values.empty()) facts += fact("Where it fails", values_view(evidence.values));
  return element("dl", {{"class", "facts card"}, {"id", "counterexample"}}, facts);
}

class PathView {
 public:
  PathView(const Evidence& evidence, const AnnotatedCode& code) : evidence_(evidence), code_(code) {
    for (const SourceText& file : evidence.outline.files) {
      std::vector<std::string_view>& lines = lines_.emplace_back();
      for (std::string_view rest = file.text; !rest.empty();) lines.push_back(take_line(rest));
    }
  }

  Markup run() {
    std::vector<PathStep> path = evidence_.path;
    // An annotation that fails has a line of its own.
    if (path.back().place != evidence_.place && evidence_.place.line != 0)
      path.push_back({evidence_.place});
    Markup steps;
    const std::size_t first = path.size() - std::min(path.size(), most_steps);
    for (std::size_t i = first; i < path.size(); ++i) {
      const bool is_run = evidence_.kind == Evidence::run;
      if (i == first ? first > 0 : path[i].follows_gap)
        steps +=
            styled("li", "gap",
                   is_run || i == first ? "some steps are not listed" : "by one of several ways");
      steps += step(path[i], i + 1 == path.size());
    }
    return styled("ol", "steps", steps);
  }

 private:
  [[nodiscard]] std::string excerpt(SourcePlace place) const {
    const std::vector<std::string_view>& lines = lines_.at(place.file);
    const std::string_view line = place.line - 1 < lines.size() ? lines[place.line - 1] : "";
    return shortened(line.substr(std::min(line.find_first_not_of(" \t"), line.size())),
                     longest_excerpt);
  }

  [[nodiscard]] Markup step(const PathStep& each, bool is_last) const {
    const Address address = Address{evidence_.outline.base} + each.offset.value_or(0);
    Markup text = plain("code", each.offset ? code_.instruction_at(address) : excerpt(each.place));
    if (each.place.file != 0)
      text += " " + styled("span", "quiet", "in " + evidence_.outline.files[each.place.file].name);
    if (!each.event.empty()) text += " " + styled("span", "badge", each.event);
    if (is_last) text += " " + styled("span", "badge bad", "fails here");
    text += plain(
        "div", values_view(is_last && !evidence_.values.empty() ? evidence_.values : each.values));
    return element("li",
                   {{"class", is_last ? "step failing" : "step"},
                    {"data-line", line_id(each.place)},
                    {"data-instruction", each.offset ? instruction_id(address) : ""}},
                   styled("span", "number", std::to_string(each.place.line)) + plain("div", text));
  }

  const Evidence& evidence_;
  const AnnotatedCode& code_;
  std::vector<std::vector<std::string_view>> lines_;  // by file
};

Trail trail_of(const Evidence& evidence) {
  Trail trail{.last_line = evidence.place};
  for (const PathStep& step : evidence.path) {
    trail.lines.insert(step.place);
    if (!step.offset) continue;
    const Address address = Address{evidence.outline.base} + *step.offset;
    trail.instructions.insert(address);
    if (trail.last_instruction && !step.follows_gap)
      trail.moves.emplace(*trail.last_instruction, address);
    trail.last_instruction = address;
  }
  return trail;
}

}  // namespace

std::string refusal_page(const std::string& title, const Diagnosis& diagnosis) {
  const Evidence& evidence = diagnosis.evidence;
  const std::vector<Outline> outlines{evidence.outline};
  const AnnotatedCode code(evidence.module, outlines);
  const Trail trail = trail_of(evidence);
  const std::string place =
      diagnosis.line == 0 ? "" : " at " + diagnosis.file + ":" + std::to_string(diagnosis.line);
  Markup findings = styled("pre", "card", diagnosis.message);
  if (!evidence.path.empty()) findings = counterexample(evidence) + findings;
  const Markup top = heading("fpcc explain", title) +
                     verdict(Tone::bad, "Refused" + place + ":", prose(diagnosis.cause)) +
                     styled("div", "findings", findings) +
                     styled("p", "quiet",
                            "No binary was made, and the kernel checked nothing. All of this page "
                            "is the producer's own account.");
  const bool has_code = !evidence.module.segments.empty();
  Markup panes;
  if (!evidence.path.empty())
    panes = pane("path", evidence.kind == Evidence::run ? "The failing run" : "The failing path",
                 {}, PathView(evidence, code).run());
  panes += has_code ? program_panes(code, trail, {}, {})
                    : pane("source", "Source", {}, source_view(code.files(), {}, trail));
  return document(
      title + " · refused · fpcc explain",
      plain("header", top) +
          styled("main", has_code && !evidence.path.empty() ? "refused" : "bare", panes),
      proof_page_assets());
}

}  // namespace fpcc::report
