// The annotated programs of the samples and of these tests, each with a faulty twin.
#pragma once

#include <algorithm>
#include <filesystem>

#include "consumer/io/policy_choice.hpp"
#include "consumer/io/text.hpp"
#include "producer/assembler/assembler.hpp"
#include "producer/c/compile.hpp"

namespace fpcc::test {

struct Annotated {
  std::filesystem::path path;
  std::string text = read_text_file(path);
  Policy policy =
      choose_policy(text.find("// policy: sandbox") == std::string::npos ? "total" : "sandbox");

  [[nodiscard]] std::string certified(const std::vector<std::string>& definitions = {}) const {
    if (path.extension() == ".s") return certify(assemble(path, text, {definitions}), {policy});
    ExplicitProofs proofs{std::filesystem::path(path).replace_extension(".proof")};
    if (std::filesystem::exists(proofs.name)) proofs.text = read_text_file(proofs.name);
    return c::certify({path, text, definitions}, {policy}, {.proofs = proofs}).binary;
  }
};

inline std::vector<Annotated> annotated_programs(const std::filesystem::path& root) {
  std::vector<std::filesystem::path> paths;
  for (const char* folder :
       {"samples/contracts", "tests/contracts/cases", "tests/contracts/assembly"})
    for (const auto& entry : std::filesystem::directory_iterator(root / folder))
      if (entry.path().extension() != ".proof") paths.push_back(entry.path());
  std::ranges::sort(paths);
  std::vector<Annotated> programs;
  programs.reserve(paths.size());
  for (const auto& path : paths) programs.push_back({path});
  return programs;
}

}  // namespace fpcc::test
