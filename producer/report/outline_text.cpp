#include "producer/report/outline_text.hpp"

#include "consumer/io/text.hpp"

namespace fpcc::report {
namespace {

constexpr std::size_t line_number_width = 6;

std::string braced(const char* kind, const std::vector<std::string>& items, bool is_cut_short) {
  std::string text;
  for (const std::string& item : items) text += (text.empty() ? "" : ", ") + printable(item);
  if (text.empty()) return text;
  return std::string("          ") + kind + " { " + text + (is_cut_short ? ", ... }\n" : " }\n");
}

}  // namespace

std::string outline_text(const Module& module, const std::vector<Outline>& outlines) {
  const AnnotatedCode code(module, outlines);
  std::string text =
      "# This is the producer's own account of its proof, and nothing checks it.\n"
      "# `fpcc check` checks the proof, and `fpcc inspect` shows what it proves.\n";
  if (const auto filter = module.notes.find("filter"); filter != module.notes.end())
    text += "# The filter is said to be: " + printable(filter->second) + "\n";
  for (const Outline& outline : outlines) {
    for (const OutlinedProcedure& procedure : outline.procedures) {
      text += "\n" + printable_lines(procedure.signature) + "\n";
      for (const OutlinedPoint& point : procedure.points) {
        const Address address = Address{outline.base} + point.offset;
        if (const std::string label = code.label_at(address); !label.empty())
          text += printable(label) + ":\n";
        text += braced("given   ", point.given, point.is_cut_short) +
                braced("inferred", point.inferred, point.is_cut_short) +
                braced("where   ", point.names, false);
        const std::string line = std::to_string(outline.places[point.offset].line);
        text += std::string(line_number_width - std::min(line.size(), line_number_width), ' ') +
                line + "  " + address_text(address) + "  " +
                printable(code.instruction_at(address)) + "\n";
      }
    }
  }
  return text;
}

}  // namespace fpcc::report
