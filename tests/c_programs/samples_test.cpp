// The sample plugins certify with no inserted check, and give known answers.
#include <random>

#include "tests/support/c_sources.hpp"

namespace fpcc::testing {
namespace {

Executable sample(const std::string& name) {
  const std::string path = FPCC_SOURCE_DIR "/samples/" + name;
  const c::Compiled compiled = certified({path, read_file(path, 1 << 20)});
  CHECK(compiled.is_optimised);
  return loaded(compiled, Engine::jit);
}

std::string in_hexadecimal(const std::array<std::uint8_t, 32>& digest) {
  std::string text;
  for (const std::uint8_t byte : digest)
    text += {"0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16]};
  return text;
}

}  // namespace

TEST_CASE("sha256.c gives the published digests") {
  Sandbox sandbox(sample("sha256.c"));
  std::array<std::uint8_t, 32> digest{};
  const auto hash = [&](const std::string& text) {
    CHECK(sandbox.function("sha256")(text, text.size(), digest).returned());
    return in_hexadecimal(digest);
  };
  CHECK(hash("") == "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");
  CHECK(hash("abc") == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  CHECK(hash(std::string(1'000'000, 'a')) ==
        "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
  const std::string key = "Jefe";
  const std::string message = "what do ya want for nothing?";
  CHECK(
      sandbox.function("hmac_sha256")(key, key.size(), message, message.size(), digest).returned());
  CHECK(in_hexadecimal(digest) ==
        "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843");
}

TEST_CASE("json_tokens.c lists values, and refuses what is not JSON") {
  Sandbox sandbox(sample("json_tokens.c"));
  std::array<Word, 300> tokens{};
  const auto count = [&](const std::string& text, int room = 100) {
    return sandbox.function()(text, text.size(), tokens, room).value;
  };
  CHECK(count(R"( {"a\u00e9\n": [-1.5e+3, null]} )") == 5);
  CHECK(std::vector(tokens.begin(), tokens.begin() + 15) ==
        std::vector<Word>{1, 1, 31, 3, 2, 13, 2, 15, 30, 4, 16, 23, 5, 25, 29});
  for (const char* wrong :
       {"", "[1,]", "{1:2}", "01", "[}", "\"\\x\"", "tru", "{\"a\"}", "1 2", "\"\\u12", "1.e1"})
    CHECK(count(wrong) == -1);
  CHECK(count("[1,2]", 2) == -2);
  CHECK(count(std::string(65, '[')) == -3);
}

TEST_CASE("lz4.c restores what it compresses, and survives any block") {
  Sandbox sandbox(sample("lz4.c"));
  const Function& decompress = sandbox.function("lz4_decompress");
  std::string restored(8, '.');
  CHECK(decompress(std::array<std::uint8_t, 6>{0x12, 'a', 1, 0, 0x10, 'b'}, 6, restored, 8).value ==
        8);
  CHECK(restored == "aaaaaaab");

  std::mt19937 random(1);
  std::string text;
  while (text.size() < 20'000) text += std::string(random() % 300, 'x') + std::to_string(random());
  std::string block(text.size(), '\0');
  restored.assign(text.size(), '\0');
  const std::int64_t size =
      sandbox.function("lz4_compress")(text, text.size(), block, block.size()).value;
  CHECK(size < std::ssize(text) / 5);
  CHECK(decompress(block, size, restored, restored.size()).value == std::ssize(text));
  CHECK(restored == text);
  CHECK(decompress(block, size, restored, restored.size() - 1).value == -2);
  for (int damage = 0; damage < 200; ++damage) {
    block[random() % static_cast<std::size_t>(size)] = static_cast<char>(random());
    CHECK(decompress(block, size, restored, restored.size()).returned());
  }
}

}  // namespace fpcc::testing
