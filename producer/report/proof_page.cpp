// The page of a binary: the kernel's verdict, and then the code with the producer's notes on it.
#include <algorithm>

#include "consumer/io/source_syntax.hpp"
#include "producer/report/pages.hpp"
#include "producer/report/panes.hpp"

namespace fpcc::report {

using namespace page;

namespace {

constexpr std::size_t longest_note = 2000;

Markup verdict_of(const KernelVerdict& checked) {
  if (!checked.rejection.empty())
    return verdict(
        Tone::bad, "Not proved under " + checked.policy.name + ".",
        prose("A host would not run this binary: " + shortened(checked.rejection, longest_note)));
  return verdict(Tone::good, "Proved safe under " + checked.policy.name + ".",
                 "The kernel checked the proof against this machine code when the page was made.");
}

std::string regions_text(Regions regions) {
  std::string text;
  for (std::size_t i = 0; i < regions.size(); ++i)
    if (regions[i]) text += (text.empty() ? "" : ", ") + std::string(region_names[i]);
  return text.empty() ? "nothing" : text;
}

Markup theorem_of(const Policy& policy) {
  return fact(
      "Under " + policy.name,
      prose("Every call that meets its signature and `requires` runs only this code, and never an "
            "ILLEGAL instruction. It may read: " +
            regions_text(policy.reads) + ". It may write: " + regions_text(policy.writes) + ". " +
            (policy.is_total ? "It always returns. " : "It may stop, or never end. ") +
            (policy.checks_results
                 ? "If it returns, its results have their types and its `ensures` holds."
                 : "Nothing is proved of its results or its `ensures`.")));
}

Markup what_is_proved(const Explained& binary) {
  Markup facts;
  for (const KernelVerdict& each : binary.verdicts)
    if (each.rejection.empty()) facts += theorem_of(each.policy);
  const char* title = facts.is_empty() ? "What the binary claims" : "What is proved";
  for (const Entry& entry : binary.module.entries)
    facts += fact("Entry point", plain("pre", print_signature(entry.signature, "\n  ")));
  for (const Signature& import : binary.module.imports)
    facts += fact("Host function", plain("pre", print_signature(import, "\n  ")));
  facts += fact("BLAKE2b-256", plain("code", binary.hash));
  return disclosure(title, styled("dl", "facts", facts));
}

Markup notation() {
  const auto entry = [](const char* term, const char* meaning) {
    return fact(term, prose(meaning));
  };
  return disclosure(
      "How to read this page",
      styled(
          "dl", "facts",
          entry(
              "Choosing",
              "Click a line, an instruction or a box. In the source or the code, `↑` and `↓` move, "
              "`Enter` follows a jump or a call, and `n` and `p` go to the next and previous "
              "obligation.") +
              entry("Marks",
                    "`⊢ 2` counts the obligations of an instruction. A loop's head and its way "
                    "back are "
                    "purple. A dashed arrow is a jump through a register, whose target is a note "
                    "or a guess.") +
              entry("Facts",
                    "A given fact is from a signature or an annotation, and an inferred one from "
                    "the code. "
                    "Only those that the rest of the proof needs are listed. Arithmetic is exact, "
                    "and `a .. b` leaves out b.") +
              entry("Values",
                    "`r3` is a register now, `old(r3)` at the call, and `r3@12` an earlier value, "
                    "first seen at line 12. "
                    "A parameter's name is its value at the call. `signed(x)` and `unsigned(x)` "
                    "are the two readings of a word.") +
              entry("Memory",
                    "`m[a]` is the word at word address a, and `m8[a]`, `m16[a]` and `m32[a]` are "
                    "at byte address a. "
                    "`base` is the word address of the code, and `start` that of the heap.") +
              entry("This file",
                    "A page is no proof, since anyone can edit one. Run `fpcc check` on the "
                    "binary.")));
}

Markup notes_remark(const Explained& binary) {
  if (!binary.outline_fault.empty())
    return "The producer's notes cannot be read (" + binary.outline_fault +
           "), so there is no source and no invariant to show.";
  if (binary.outlines.empty())
    return prose(
        "This binary has no proof outline, so there is no source and no invariant to show. "
        "`fpcc certify` adds one unless given `--no-outline`.");
  return "The source, names, invariants and obligations are the producer's own account, of its "
         "proof under " +
         shortened(binary.outlines[0].policy, longest_note) +
         ". Nothing checks them, and they could be false.";
}

Markup point_pane(const Markup& badge) {
  const Markup tools =
      styled("span", "tools",
             element("button", {{"type", "button"}, {"id", "previous"}}, "Previous obligation") +
                 element("button", {{"type", "button"}, {"id", "next"}}, "Next") +
                 plain("label", element("input", {{"type", "checkbox"}, {"id", "inline"}}, {}) +
                                    " Show all in the code"));
  return pane("point", "At this point",
              badge + element("code", {{"id", "chosen"}, {"aria-live", "polite"}}, {}) + tools, {});
}

}  // namespace

std::string proof_page(const Explained& binary) {
  const AnnotatedCode code(binary.module, binary.outlines);
  const bool is_proved = std::ranges::any_of(
      binary.verdicts, [](const KernelVerdict& each) { return each.rejection.empty(); });
  const Markup checked = is_proved ? styled("span", "badge good", "checked")
                                   : styled("span", "badge bad", "not proved");
  const Markup unchecked = styled("span", "badge warning", "unchecked note");
  Markup top = heading("fpcc explain", binary.title);
  for (const KernelVerdict& each : binary.verdicts) top += verdict_of(each);
  Markup trust = unchecked + " " + notes_remark(binary);
  if (is_proved) trust = checked + " The instructions, and all under “What is proved”. " + trust;
  top += plain("p", trust);
  if (const auto filter = binary.module.notes.find("filter"); filter != binary.module.notes.end())
    top += plain("p", unchecked + " The filter is said to be " +
                          plain("code", shortened(filter->second, longest_note)));
  top += styled("div", "folds", what_is_proved(binary) + notation());
  const bool has_notes = !code.files().empty();
  const Markup panes =
      program_panes(code, {}, unchecked, checked) + (has_notes ? point_pane(unchecked) : Markup());
  return document(binary.title + " · fpcc explain",
                  plain("header", top) + styled("main", has_notes ? "proof" : "bare", panes),
                  proof_page_assets());
}

}  // namespace fpcc::report
