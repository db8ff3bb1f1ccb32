// Times the certification of the C test programs and samples, and runs the samples beside the same
// source as built by the system's compiler with -O2. All times are CPU times.
#include <algorithm>
#include <cstdio>
#include <ctime>
#include <filesystem>

#include "consumer/io/text.hpp"
#include "consumer/sandbox/sandbox.hpp"
#include "producer/c/compile.hpp"

extern "C" {
void sha256(const std::uint8_t* message, std::size_t length, std::uint8_t* digest);
int json_tokens(const std::uint8_t* text, unsigned length, unsigned* tokens, unsigned room);
int lz4_compress(const std::uint8_t* text, std::size_t size, std::uint8_t* block, std::size_t room);
int lz4_decompress(const std::uint8_t* block, std::size_t size, std::uint8_t* text,
                   std::size_t room);
}

namespace {

using namespace fpcc;

constexpr unsigned size = 1 << 20;

double seconds_for(const std::function<void()>& work, int times = 1) {
  const std::clock_t start = std::clock();
  for (int i = 0; i < times; ++i) work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

std::string certified(const std::string& path) {
  return c::certify({path, read_text_file(path)}, {choose_policy("sandbox")}).binary;
}

void time_cases() {
  std::vector<double> times;
  for (const auto& file :
       std::filesystem::directory_iterator(FPCC_SOURCE_DIR "/tests/c_programs/cases"))
    times.push_back(seconds_for([&] { certified(file.path()); }));
  std::ranges::sort(times);
  std::printf("%zu programs certify in a median of %.2f s, and at most %.2f s\n", times.size(),
              times[times.size() / 2], times.back());
}

Executable sample(const std::string& name) {
  std::string binary;
  const double seconds =
      seconds_for([&] { binary = certified(FPCC_SOURCE_DIR "/samples/" + name); });
  std::printf("%s certifies in %.2f s\n", name.c_str(), seconds);
  return {binary, choose_policy("sandbox")};
}

// A JSON list that fills the buffer.
std::span<std::uint8_t> text_in(Sandbox& sandbox) {
  std::string text = "[";
  for (unsigned i = 1; text.size() < size - 100; i = i * 5 % 1000003)
    text += R"({"id": )" + std::to_string(i) + R"(, "name": "item", "open": true},)";
  text.back() = ']';
  text.resize(size, ' ');
  const std::span<std::uint8_t> placed = sandbox.allocate(size);
  std::ranges::copy(text, placed.begin());
  return placed;
}

void compare(const char* name, const std::function<Result()>& ours,
             const std::function<void()>& native) {
  constexpr int times = 100;
  if (const Result first = ours(); !first.returned() || first.value < 0)
    throw Error(Failure::internal, std::string(name) + " failed");
  const double seconds = seconds_for(ours, times);
  std::printf("  %s takes %.2f times as long as native code\n", name,
              seconds / seconds_for(native, times));
}

void time_samples() {
  Sandbox hasher(sample("sha256.c"));
  auto text = text_in(hasher);
  const auto digest = hasher.allocate(32);
  compare(
      "sha256", [&] { return hasher.function("sha256")(text, size, digest); },
      [&] { sha256(text.data(), size, digest.data()); });

  Sandbox scanner(sample("json_tokens.c"));
  text = text_in(scanner);
  const auto tokens = scanner.allocate<unsigned>(size);
  compare(
      "json_tokens", [&] { return scanner.function()(text, size, tokens, size / 3); },
      [&] { json_tokens(text.data(), size, tokens.data(), size / 3); });

  Sandbox packer(sample("lz4.c"));
  text = text_in(packer);
  const auto block = packer.allocate(size);
  compare(
      "lz4_compress", [&] { return packer.function("lz4_compress")(text, size, block, size); },
      [&] { lz4_compress(text.data(), size, block.data(), size); });
  const auto used = static_cast<std::size_t>(lz4_compress(text.data(), size, block.data(), size));
  compare(
      "lz4_decompress", [&] { return packer.function("lz4_decompress")(block, used, text, size); },
      [&] { lz4_decompress(block.data(), used, text.data(), size); });
}

}  // namespace

int main() try {
  time_cases();
  time_samples();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
