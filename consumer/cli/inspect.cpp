// `fpcc inspect`: what a binary holds and what has been proved of it. Nothing is run.
#include <algorithm>
#include <map>

#include "consumer/cli/loading.hpp"
#include "consumer/cli/output.hpp"
#include "consumer/io/exit_code.hpp"
#include "consumer/io/policy_claims.hpp"
#include "consumer/io/source_syntax.hpp"
#include "consumer/io/text.hpp"

namespace fpcc::cli {
namespace {

constexpr std::size_t longest_note = 200;
constexpr std::size_t words_a_row = 8;

std::string region_name(Region region) {
  return std::string(region_names.at(static_cast<std::size_t>(region)));
}

std::string region_list(Regions regions) {
  std::string text;
  for (std::size_t i = 0; i < regions.size(); ++i)
    if (regions[i]) text += " " + std::string(region_names[i]);
  return text.empty() ? " nothing" : text;
}

std::string word_digits(Word word) {
  const std::string digits = hexadecimal(word).substr(2);
  return std::string(8 - digits.size(), '0') + digits;
}

void print_sizes(const Binary& binary, const std::string& bytes) {
  const auto row = [](const std::string& name, std::uint64_t size) {
    const std::string number = std::to_string(size);
    print_line(std::string(12 - std::min<std::size_t>(number.size(), 12), ' ') + number + "  " +
               name);
  };
  print("sizes in bytes\n");
  row("the file, with hash " + to_hex(hash(bytes)), bytes.size());
  for (const Segment& segment : binary.module.segments)
    row(region_name(segment.region), 4 * std::uint64_t{segment.size});
  row(binary.lemmas.empty() && !binary.certificates.empty() ? "lemmas (in a separate file)"
                                                            : "lemmas",
      binary.lemmas.size());
  for (const Certificate& certificate : binary.certificates)
    row("proof for " + certificate.policy, certificate.proof.size());
  for (const auto& [name, text] : binary.module.notes) {
    const bool is_short = text.size() <= longest_note && text.find('\n') == std::string::npos;
    row("unchecked note " + name + (is_short ? ": " + text : ""), text.size());
  }
}

void print_signatures(const Module& module) {
  print("\nentry points\n");
  for (const Entry& entry : module.entries)
    print_line("  " + hexadecimal(entry.address) + "  " + print_signature(entry.signature));
  if (!module.imports.empty()) print("\nhost functions\n");
  for (std::size_t i = 0; i < module.imports.size(); ++i)
    print_line("  " + std::to_string(i) + "  " + print_signature(module.imports[i]));
}

void print_theorem(const Executable& executable) {
  const Policy& policy = executable.policy();
  print("\n");
  print_line("proved under " + policy.name);
  for (const Entry& entry : executable.module().entries) {
    const std::string& name = entry.signature.name;
    const std::string address = hexadecimal(entry.address);
    print_line("  forall start R M, Pre module " + address + " " + name + " start R M ->");
    const std::string run =
        "(world_of policy module " + name + " start R M) (running R M " + address + ")";
    print_line("    safe " + run);
    if (policy.is_total) print_line("    /\\ Returns " + run);
    if (policy.checks_results && entry.signature.postcondition.kind != Formula::always)
      print("    for " + printable_lines(print_signature(entry.signature, "\n      ")) + "\n");
  }
  print("  where the policy lets the code\n    read" + region_list(policy.reads) + "\n    write" +
        region_list(policy.writes) + "\n    return " +
        (policy.checks_results ? "only the declared results" : "anything") + "\n");
}

void print_code(const Segment& segment, const Module& module) {
  std::multimap<std::int64_t, std::string> labels;
  for (const Entry& entry : module.entries) labels.emplace(entry.address, entry.signature.name);
  std::int64_t address = segment.base;
  for (const Word word : segment.words) {
    for (auto [label, end] = labels.equal_range(address); label != end; ++label)
      print_line(label->second + ":");
    std::string line = "  " + hexadecimal(static_cast<std::uint64_t>(address)) + "  " +
                       word_digits(word) + "  " + disassemble(word, address);
    const Instruction instruction = decode(word);
    if (instruction.opcode == Opcode::host && instruction.number < std::ssize(module.imports))
      line += "  # " + module.imports[static_cast<std::size_t>(instruction.number)].name;
    print_line(line);
    ++address;
  }
}

void print_words(const Segment& segment) {
  for (std::size_t row = 0; row < segment.words.size(); row += words_a_row) {
    std::string line = "  " + hexadecimal(segment.base + row) + " ";
    for (std::size_t i = row; i < std::min(row + words_a_row, segment.words.size()); ++i)
      line += " " + word_digits(segment.words[i]);
    print_line(line);
  }
  if (segment.size > segment.words.size())
    print_line("  " + hexadecimal(segment.base + segment.words.size()) + "  " +
               counted(segment.size - segment.words.size(), "zero word"));
}

}  // namespace

int inspect(const BinaryOptions& binary) {
  const std::string bytes = read_binary_file(binary.path);
  Binary contents;
  try {
    contents = read_binary(bytes);
  } catch (const Error& error) {
    throw Error(error.failure, binary.path + " cannot be read: " + error.what());
  }
  print_sizes(contents, bytes);
  print_signatures(contents.module);
  int exit = exit_done;
  for (const std::string& policy :
       binary.policy.empty() ? stock_policies_claimed(contents) : std::vector{binary.policy}) {
    try {
      print_theorem(load(binary, policy, "step"));
    } catch (const Error& error) {
      if (exit_code(error.failure) != exit_verdict_no) throw;
      print("\n");
      print_line("not proved under " + policy);
      print_line(std::string("  ") + error.what());
      if (!binary.policy.empty()) exit = exit_verdict_no;
    }
  }
  for (const Segment& segment : contents.module.segments) {
    print("\n" + region_name(segment.region) + "\n");
    segment.region == Region::code ? print_code(segment, contents.module) : print_words(segment);
  }
  return exit;
}

}  // namespace fpcc::cli
