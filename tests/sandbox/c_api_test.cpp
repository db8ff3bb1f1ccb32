// The C API, and the two sample hosts.
#include <doctest/doctest.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "consumer/c_api/fpcc.h"
#include "tests/support/guests.hpp"
#include "tests/support/shell.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

struct CHost : Shell {
  void open(const std::string& binary, const fpcc_load_options& options = {},
            const std::vector<fpcc_binding>& bindings = {}) {
    fpcc_executable* executable = fpcc_load(binary.data(), binary.size(), &options, &error);
    REQUIRE(executable != nullptr);
    const fpcc_limits limits{1000, 0, 0, 0, 0};
    sandbox.reset(fpcc_sandbox_new(executable, &limits, bindings.data(), bindings.size(), &error));
    fpcc_executable_free(executable);
  }

  fpcc_status call(const char* name, const std::vector<fpcc_argument>& arguments) {
    const fpcc_function* function = fpcc_find(sandbox.get(), name, &error);
    REQUIRE(function != nullptr);
    return fpcc_call(function, arguments.data(), arguments.size(), &result, &error);
  }

  std::unique_ptr<fpcc_sandbox, void (*)(fpcc_sandbox*)> sandbox{nullptr, fpcc_sandbox_free};
  fpcc_error error{};
  fpcc_result result{};
};

}  // namespace

TEST_CASE_FIXTURE(CHost, "numbers, buffers, refusals and stops") {
  open(toolbox());
  CHECK(call("divide", {fpcc_number(-7), fpcc_number(2)}) == FPCC_OK);
  CHECK(result.value == -3);
  std::int64_t remainder = 0;
  CHECK(fpcc_number_result(sandbox.get(), 1, &remainder, &error) == FPCC_OK);
  CHECK(remainder == -1);

  auto* to = static_cast<std::int16_t*>(fpcc_allocate(sandbox.get(), 4, &error));
  const std::array<std::int16_t, 2> from{3, -4};
  CHECK(call("negate", {fpcc_buffer(to, 4), fpcc_const_buffer(from.data(), 4)}) == FPCC_OK);
  CHECK(to[1] == 4);
  CHECK(call("negate", {fpcc_const_buffer(to, 4), fpcc_buffer(to, 4)}) == FPCC_UNUSABLE);
  CHECK(call("negate", {fpcc_buffer(to, 4), fpcc_buffer(to, 4)}) == FPCC_REFUSED);
  CHECK_HAS(error.message, "overlaps");

  CHECK(call("count", {fpcc_number(1)}) == FPCC_STOPPED);
  CHECK(result.ending == FPCC_TRAP);
  CHECK(result.code == 7);
  CHECK(fpcc_set_fuel(sandbox.get(), 50, &error) == FPCC_OK);
  CHECK(call("spin", {}) == FPCC_STOPPED);
  CHECK_HAS(error.message, "after 50 steps: out of fuel");
  CHECK(fpcc_reset(sandbox.get(), &error) == FPCC_OK);
  CHECK(to[1] == 0);
}

TEST_CASE_FIXTURE(CHost, "structured values are JSON") {
  open(certified("samples/list_extend.s"));
  CHECK(call(nullptr, {fpcc_number(4), fpcc_json("[1, 2]")}) == FPCC_OK);
  CHECK(std::string(fpcc_json_result(sandbox.get(), 0, &error)) == "[5,1,2]");
  CHECK(call(nullptr, {fpcc_number(4), fpcc_json("[1,")}) == FPCC_UNUSABLE);
}

TEST_CASE_FIXTURE(CHost, "bad input and null pointers are errors") {
  CHECK(fpcc_load("x", 1, nullptr, nullptr) == nullptr);
  CHECK(fpcc_load(nullptr, 0, nullptr, &error) == nullptr);
  CHECK(error.status == FPCC_MALFORMED);
  CHECK(fpcc_load_file("\033[2J", nullptr, &error) == nullptr);
  CHECK_HAS(error.message, "cannot read \\x1b[2J");
  fpcc_load_options options{};
  options.policy_text = "read stack\nwrite stack";
  CHECK(fpcc_load(toolbox().data(), toolbox().size(), &options, &error) == nullptr);
  CHECK(error.status == FPCC_REJECTED);
  CHECK(fpcc_sandbox_new(nullptr, nullptr, nullptr, 0, &error) == nullptr);
  CHECK(fpcc_call(nullptr, nullptr, 0, nullptr, &error) == FPCC_UNUSABLE);
  CHECK(fpcc_reset(nullptr, &error) == FPCC_UNUSABLE);
  open(toolbox());
  CHECK(fpcc_find(sandbox.get(), std::string(9999, 'x').c_str(), &error) == nullptr);
  CHECK(std::strlen(error.message) == sizeof error.message - 1);
  CHECK(call("last", {fpcc_buffer(nullptr, 4), fpcc_number(4)}) == FPCC_UNUSABLE);
  CHECK(call("empty", std::vector(40, fpcc_number(0))) == FPCC_UNUSABLE);
}

TEST_CASE_FIXTURE(CHost, "host functions are recorded in a signed trace, and replayed") {
  const fpcc_host_function fill = [](void* context, const fpcc_argument* arguments, size_t count,
                                     std::int64_t*) {
    if (count != 2 || arguments[0].kind != FPCC_BUFFER) return false;
    std::memset(arguments[0].data, *static_cast<char*>(context), arguments[0].size);
    return true;
  };
  char letter = 'q';
  std::vector<fpcc_binding> bindings;
  for (const char* name : {"random", "random_bytes", "write_bytes", "clock"})
    bindings.push_back({name, fill, &letter});
  fpcc_load_options options{};
  options.policy = "console";
  options.loader = fpcc_loader_new(&error);
  open(talker(), options, bindings);
  fpcc_loader_free(options.loader);

  const std::string trace = path("trace");
  REQUIRE(fpcc_generate_keys(path("key").c_str(), &error) == FPCC_OK);
  REQUIRE(fpcc_start_trace(sandbox.get(), trace.c_str(), path("key").c_str(), &error) == FPCC_OK);
  std::string text = "abc";
  CHECK(call("noise", {fpcc_buffer(text.data(), 3), fpcc_number(2)}) == FPCC_OK);
  CHECK(text == "qqc");
  CHECK(call("draw", {fpcc_number(2)}) == FPCC_STOPPED);
  CHECK(result.ending == FPCC_HOST_STOP);

  fpcc_replay_report report{};
  const auto replay = [&](const std::string& binary) {
    return fpcc_replay(trace.c_str(), binary.data(), binary.size(), nullptr,
                       path("key.pub").c_str(), &report, &error);
  };
  CHECK(replay(talker()) == FPCC_CUT_SHORT);
  CHECK(fpcc_finish_trace(sandbox.get(), &error) == FPCC_OK);
  CHECK(replay(talker()) == FPCC_OK);
  CHECK(report.calls == 2);
  CHECK(replay(toolbox()) == FPCC_REJECTED);
  CHECK(report.first_different == 1);
}

TEST_CASE_FIXTURE(Shell, "the sample hosts are short, and work") {
  const std::string& binary = certified("samples/upper_case.s");
  write("upper.pcc", binary);
  write("cut.pcc", binary.substr(0, binary.size() / 2));
  for (const std::string language : {"c", "cpp"}) {
    CHECK(std::ranges::count(read_text_file(FPCC_SOURCE_DIR "/samples/host." + language), '\n') <
          50);
    CHECK_SAYS("echo 'Hi, you' | host_" + language + " upper.pcc", 0, "HI, YOU\n4 letters changed");
    CHECK_SAYS("host_" + language + " cut.pcc", 1, "ends too early");
  }
}
