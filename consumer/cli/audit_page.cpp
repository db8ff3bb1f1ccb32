// The verdict, the first difference, totals, and then the calls.
#include "consumer/cli/audit_page.hpp"

#include <algorithm>

#include "consumer/cli/listing.hpp"
#include "consumer/cli/output.hpp"
#include "consumer/io/text.hpp"
#include "consumer/page/parts.hpp"

namespace fpcc {
std::span<const BuiltInText> audit_page_assets();
}

namespace fpcc::cli {
namespace {

using namespace page;

constexpr std::size_t longest_cause = 2000;

Markup cell(const Markup& content) { return plain("td", content); }
Markup amount(std::uint64_t number) { return styled("td", "amount", std::to_string(number)); }
std::string call_id(std::uint64_t number) { return "call-" + std::to_string(number); }

Markup section(const char* id, const Markup& title, const Markup& content) {
  return element("section", {{"class", "card stack"}, {"id", id}}, plain("h2", title) + content);
}

Markup remark_row(const char* classes, const Markup& text) {
  return styled("tr", classes, element("td", {{"colspan", 4}}, text));
}

std::string unlisted(std::uint64_t count, const std::string& noun) {
  return counted(count, noun) + " not listed";
}

std::string ending_text(Ending ending) {
  std::string text(ending_name(ending));
  std::ranges::replace(text, '_', ' ');
  return text;
}

std::string ending_text(const Outcome& outcome) {
  const bool has_code = outcome.ending == Ending::trap || outcome.ending == Ending::host_stop;
  return ending_text(outcome.ending) + (has_code ? " " + std::to_string(outcome.code) : "");
}

Markup ending_badge(Ending ending, const std::string& text) {
  return styled("span", ending == Ending::returned ? "badge good" : "badge warning", text);
}

Markup verdict_of(const Audited& audited) {
  if (!audited.report)
    return verdict(Tone::bad, "No verdict.", prose(shortened(audited.failure, longest_cause)));
  const ReplayReport& report = *audited.report;
  const std::string extent =
      counted(report.calls, "call") + " in " + counted(report.records, "record");
  if (report.verdict == ReplayReport::differs)
    return verdict(Tone::bad, "The trace does not match.",
                   "Confirmed before the first difference: " + extent + ".");
  if (report.verdict == ReplayReport::cut_short)
    return verdict(Tone::warning, "The trace is cut short.",
                   "Confirmed " + extent + ", but " + report.cause + ".");
  return verdict(Tone::good, "Confirmed " + extent + ".",
                 "The kernel checked the binary's proof, and each call gave the same outcome when "
                 "it was run again.");
}

Markup signer_of(const Audited& audited, const ReplayReport& report) {
  if (!report.signer)
    return "None. Anyone can write a consistent trace, so this does not show that the calls took "
           "place.";
  const Markup key = plain("code", to_hex(*report.signer)) + " ";
  if (report.sessions == 0) return key + styled("span", "badge warning", "as the trace claims");
  if (audited.demands_signer) return key + styled("span", "badge good", "as demanded");
  return key + prose("This could be anyone's key: demand one with `--key`.");
}

Markup identity(const Audited& audited, const AuditLog& log) {
  Markup facts =
      fact("Binary", Markup(audited.binary + " ") + plain("code", to_hex(audited.binary_hash)));
  if (log.sessions > 0)
    facts += fact("Policy",
                  Markup(log.policy_name) + styled("span", "quiet", ", as the trace names it")) +
             fact("Sessions", std::to_string(log.sessions));
  if (audited.report && (audited.report->sessions > 0 || audited.report->signer))
    facts += fact("Signer", signer_of(audited, *audited.report));
  if (audited.report && audited.report->verdict != ReplayReport::differs)
    facts +=
        fact("Head", plain("code", to_hex(audited.report->head)) + " " +
                         (audited.demands_head ? styled("span", "badge good", "as demanded")
                                               : prose("(unless it is demanded with `--head`, "
                                                       "sessions could be missing from the end)")));
  return section(
      "identity", "What was replayed",
      styled("dl", "facts", facts) +
          styled("p", "quiet",
                 "Arguments and host answers are the trace's word, held only to their contracts. "
                 "Names are the binary's. A page is no evidence, since anyone can edit one."));
}

Markup comparison(const LoggedOutcome& recorded, const LoggedOutcome& replayed) {
  Markup rows;
  const auto row = [&](const std::string& what, const std::string& left, const std::string& right) {
    rows += styled("tr", left == right ? "" : "differs",
                   element("th", {{"scope", "row"}}, what) + cell(plain("code", left)) +
                       cell(plain("code", right)) +
                       cell(left == right ? Markup() : styled("span", "badge bad", "differs")));
  };
  row("Ending", ending_text(recorded.record.outcome), ending_text(replayed.record.outcome));
  row("Steps", std::to_string(recorded.record.outcome.steps),
      std::to_string(replayed.record.outcome.steps));
  row("Results", recorded.results, replayed.results);
  for (std::size_t i = 0; i < digest_names.size(); ++i) {
    const Digest& left = recorded.record.digests[i];
    const Digest& right = replayed.record.digests[i];
    // Enough digits to tell the two apart.
    const auto same = left == right ? 0 : std::ranges::mismatch(left, right).in1 - left.begin();
    const std::size_t digits = std::max<std::size_t>(8, 2 * static_cast<std::size_t>(same) + 2);
    row("Hash of the " + std::string(digest_names[i]), shortened(to_hex(left), digits),
        shortened(to_hex(right), digits));
  }
  return table({"", "In the trace", "On replay", ""}, rows);
}

Markup first_difference(const ReplayReport& report, const AuditLog& log) {
  Markup content = plain("p", prose(shortened(report.cause, longest_cause)));
  if (log.calls.count() > 0) {
    const std::string number = std::to_string(log.calls.count());
    const bool is_during = !log.calls.last().outcome;
    content += plain("p", Markup(is_during ? "It is during " : "It is after ") +
                              link(call_id(log.calls.count()), {}, "call " + number) + ", " +
                              plain("code", log.calls.last().text) +
                              prose(is_during && log.stepped_call != log.calls.count()
                                        ? ". `--steps " + number + "` adds its steps to this page."
                                        : ""));
  }
  if (log.difference) content += comparison(log.difference->first, log.difference->second);
  return section("difference", "The first difference", content);
}

Markup totals(const AuditLog& log) {
  Markup rows;
  for (const auto& [kind, tally] : log.by_entry)
    rows += plain("tr", cell(plain("code", kind.first)) +
                            cell(ending_badge(kind.second, ending_text(kind.second))) +
                            amount(tally.calls) + amount(tally.steps));
  for (const auto& [name, count] : log.by_host_function)
    rows += plain("tr", cell(plain("code", name)) + cell(styled("span", "badge", "host function")) +
                            amount(count) + cell({}));
  return rows.is_empty() ? rows
                         : section("totals", "Totals",
                                   table({"Function", "Outcome", "Calls", "Steps"}, rows,
                                         {{"class", "amounts"}}));
}

Markup call_row(std::uint64_t number, const LoggedCall& call, bool trace_differs) {
  Markup answers;
  call.answers.for_each([&](std::uint64_t skipped, std::uint64_t, const std::string& text) {
    if (skipped > 0) answers += styled("li", "quiet", unlisted(skipped, "host call"));
    answers += plain("li", styled("span", "badge", "host") + " " + plain("code", text));
  });
  const Markup start =
      amount(number) + cell(plain("code", call.text) +
                            (answers.is_empty() ? answers : styled("ul", "answers", answers)));
  if (!call.outcome)
    return element("tr",
                   {{"id", call_id(number)},
                    {"class", trace_differs ? "call unusual differs" : "call unusual"}},
                   start +
                       cell(trace_differs ? link("difference", {{"class", "badge bad"}}, "differs")
                                          : styled("span", "badge warning", "not confirmed")) +
                       cell({}));
  const Outcome& outcome = call.outcome->record.outcome;
  return element("tr",
                 {{"id", call_id(number)},
                  {"class", outcome.ending == Ending::returned ? "call" : "call unusual"}},
                 start +
                     cell(ending_badge(outcome.ending, ending_text(outcome)) + " " +
                          plain("code", call.outcome->results)) +
                     amount(outcome.steps));
}

Markup calls(const AuditLog& log, bool trace_differs) {
  if (log.calls.count() == 0)
    return section("calls", "Calls", styled("p", "quiet", "None was replayed."));
  Markup rows;
  std::uint64_t session = 0;
  std::uint64_t dropped = 0;
  log.calls.for_each([&](std::uint64_t skipped, std::uint64_t number, const LoggedCall& call) {
    dropped += skipped;
    if (skipped > 0) rows += remark_row("gap", unlisted(skipped, "confirmed call"));
    if (std::exchange(session, call.session) != call.session && log.sessions > 1)
      rows += remark_row("session", "Session " + std::to_string(session));
    rows += call_row(number, call, trace_differs);
  });
  Markup tools = styled(
      "div", "tools if-live",
      element("input",
              {{"type", "search"},
               {"id", "search"},
               {"placeholder", "Find in the listed calls"},
               {"aria-label", "Find in the listed calls"}},
              {}) +
          plain("label", element("input", {{"type", "checkbox"}, {"id", "unusual"}}, {}) +
                             " Only calls that stopped or are not confirmed") +
          element("span", {{"id", "found"}, {"class", "quiet"}, {"aria-live", "polite"}}, {}));
  if (dropped > 0)
    tools += styled("p", "quiet",
                    prose("The trace is long, so this lists its first and last calls, and the "
                          "first stops between them. "
                          "`--steps N` adds call N, and `--calls` prints them all."));
  return section("calls", "Calls",
                 tools + table({"No.", "Call", "Outcome", "Steps"}, rows, {{"class", "amounts"}}));
}

Markup steps(const AuditLog& log) {
  Markup rows;
  log.steps.for_each([&](std::uint64_t skipped, std::uint64_t number, const StepRecord& step) {
    if (skipped > 0) rows += remark_row("gap", unlisted(skipped, "step"));
    rows += plain("tr", amount(number) +
                            cell(plain("code", hexadecimal(static_cast<std::uint64_t>(step.pc)))) +
                            cell(plain("code", disassemble(step.word, step.pc))) +
                            cell(plain("code", effect_text(step))));
  });
  if (rows.is_empty()) return rows;
  return section("steps",
                 "The steps of " + link(call_id(log.stepped_call), {},
                                        "call " + std::to_string(log.stepped_call)),
                 element("div", {{"class", "scrolls"}, {"tabindex", 0}},
                         table({"No.", "Address", "Instruction", "Change"}, rows)));
}

}  // namespace

std::string audit_page(const Audited& audited, const AuditLog& log) {
  const bool differs = audited.report && audited.report->verdict == ReplayReport::differs;
  Markup content;
  if (audited.report && differs) content = first_difference(*audited.report, log);
  content += identity(audited, log) + totals(log) + steps(log) + calls(log, differs);
  return document(audited.trace + " · fpcc replay",
                  plain("header", heading("fpcc replay", audited.trace) + verdict_of(audited)) +
                      styled("main", "stack", content),
                  audit_page_assets());
}

}  // namespace fpcc::cli
