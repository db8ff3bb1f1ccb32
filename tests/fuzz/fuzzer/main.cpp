// libFuzzer's entry points. The seeds are written to CORPUS first.
//   fuzzer TARGET CORPUS [libFuzzer's options]
//   fuzzer TARGET FILE...                        runs those inputs once
#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <iostream>

#include "consumer/io/files.hpp"
#include "tests/fuzz/targets.hpp"

namespace {

const fpcc::test::FuzzTarget* chosen = nullptr;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  char** words = *arguments;
  for (const fpcc::test::FuzzTarget* target : fpcc::test::fuzz_targets)
    if (*count >= 3 && target->name == words[1]) chosen = target;
  if (chosen == nullptr) {
    std::cerr << "usage: fuzzer binary|kernel|policy|trace CORPUS [OPTION...]\n";
    std::exit(2);
  }
  if (std::filesystem::is_directory(words[2])) {
    int number = 0;
    for (const std::string& seed : chosen->seeds())
      fpcc::replace_file(words[2] + ("/seed-" + std::to_string(++number)), seed);
  }
  std::rotate(words + 1, words + 2, words + *count);
  --*count;
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  chosen->accepts({reinterpret_cast<const char*>(bytes), size});
  return 0;
}
