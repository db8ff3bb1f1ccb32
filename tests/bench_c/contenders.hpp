// The ways to run one C source: certified, built by gcc, and as WebAssembly in Node.
#pragma once

#include <functional>
#include <memory>

#include "consumer/sandbox/sandbox.hpp"
#include "tests/bench_c/call.hpp"
#include "tests/support/shell.hpp"

namespace fpcc::bench {

struct Trial {
  Effect effect;
  double seconds = 0;  // of the call alone
};

// Makes the call once more, on fresh copies of its arguments.
using Runner = std::function<Trial()>;

// Each starts from the source's initial static data.
Runner certified_runner(const Executable& executable, const Call& call);
Runner native_runner(const std::string& source, const Call& call);

enum class Tier : std::uint8_t { optimising, baseline };

class WebAssembly {
 public:
  static bool is_available();  // it takes node, clang and wasm-ld
  explicit WebAssembly(const std::string& source);

  // The effect of the first call, and the least time of those that fit into `seconds`.
  Trial run(const Call& call, Tier tier, double seconds);

 private:
  test::Shell shell_;
};

}  // namespace fpcc::bench
