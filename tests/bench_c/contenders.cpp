// Builds a source for each contender, and passes it the same arguments.
#include "tests/bench_c/contenders.hpp"

#include <dlfcn.h>

#include <sstream>

#include "tests/support/benchmark.hpp"

namespace fpcc::bench {
namespace {

std::string output_of(test::Shell& shell, const std::string& command) {
  const test::Ran ran = shell.sh(command);
  if (ran.exit != 0) throw Error(Failure::unusable, command + " failed: " + ran.err);
  return ran.out;
}

std::string quoted_path(const std::string& path) {
  return test::shell_word(std::filesystem::absolute(path));
}

}  // namespace

Runner certified_runner(const Executable& executable, const Call& call) {
  const auto sandbox = std::make_shared<Sandbox>(executable, Limits{.fuel = 1'000'000'000'000});
  return [sandbox, call] {
    sandbox->free_buffers();
    std::vector<Argument> arguments;
    for (const Input& input : call.arguments) {
      if (const auto* bytes = std::get_if<std::string>(&input)) {
        const std::span<char> placed = sandbox->allocate<char>(bytes->size());
        std::copy(bytes->begin(), bytes->end(), placed.begin());
        arguments.emplace_back(placed);
      } else {
        arguments.emplace_back(std::get<std::int64_t>(input));
      }
    }
    const Function& function = sandbox->function(call.function);
    Result result;
    Trial trial{{}, wall_seconds([&] { result = function.call(arguments); })};
    if (!result.returned()) throw Error(Failure::refused, sandbox->describe(result));
    trial.effect.emplace_back(result.value);
    for (const Argument& argument : arguments)
      if (argument.kind == Argument::Kind::buffer)
        trial.effect.emplace_back(std::string(argument.bytes, argument.bytes + argument.size));
      else
        trial.effect.emplace_back(argument.number);
    return trial;
  };
}

Runner native_runner(const std::string& source, const Call& call) {
  test::Shell shell;
  // Without the last two options, position-independent code would be slower than a program's.
  output_of(shell, "gcc -O2 -w -fsigned-char -shared -o native.so " + quoted_path(source) +
                       " -fPIC -fno-semantic-interposition -Wl,-Bsymbolic");
  void* const opened = dlopen(shell.path("native.so").c_str(), RTLD_NOW | RTLD_LOCAL);
  if (opened == nullptr) throw Error(Failure::unusable, dlerror());
  const std::shared_ptr<void> library(opened, dlclose);

  // Every integer and pointer is passed in 64 bits of its own, and unused ones do no harm.
  using N = std::int64_t;
  using Native = N (*)(N, N, N, N, N, N, N, N, N, N);
  const auto function = reinterpret_cast<Native>(dlsym(opened, call.function.c_str()));
  if (function == nullptr) throw Error(Failure::unusable, dlerror());
  if (call.arguments.size() > 10) throw Error(Failure::unusable, "there are over 10 arguments");
  return [library, function, call] {
    Trial trial{call.arguments};
    std::array<N, 10> w{};
    for (std::size_t i = 0; i < trial.effect.size(); ++i) {
      auto* bytes = std::get_if<std::string>(&trial.effect[i]);
      w[i] = bytes != nullptr ? reinterpret_cast<N>(bytes->data()) : std::get<N>(trial.effect[i]);
    }
    N result = 0;
    trial.seconds = wall_seconds(
        [&] { result = function(w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7], w[8], w[9]); });
    trial.effect.emplace(trial.effect.begin(), result);
    return trial;
  };
}

bool WebAssembly::is_available() {
  return test::Shell().sh("command -v node && command -v clang && command -v wasm-ld").exit == 0;
}

WebAssembly::WebAssembly(const std::string& source) {
  output_of(shell_,
            "clang --target=wasm32 -O2 -w -mbulk-memory -msign-ext -nostdlib -nostdinc -DNDEBUG "
            "-Wl,--no-entry,--export-all,-z,stack-size=1048576 -o module.wasm -isystem " +
                quoted_path(FPCC_SOURCE_DIR "/producer/c/headers") + ' ' + quoted_path(source) +
                ' ' + quoted_path(FPCC_SOURCE_DIR "/tests/bench_c/wasm/library.c"));
}

Trial WebAssembly::run(const Call& call, Tier tier, double seconds) {
  const auto file_of = [](std::size_t position) { return "buffer" + std::to_string(position); };
  std::string command = tier == Tier::optimising ? "node --no-liftoff " : "node --liftoff-only ";
  command += quoted_path(FPCC_SOURCE_DIR "/tests/bench_c/wasm/run.js") + " module.wasm " +
             test::shell_word(call.function) + ' ' + std::to_string(seconds);
  for (std::size_t i = 0; i < call.arguments.size(); ++i)
    if (const auto* bytes = std::get_if<std::string>(&call.arguments[i])) {
      shell_.write(file_of(i), *bytes);
      command += " @" + file_of(i);
    } else {
      command += ' ' + std::to_string(std::get<std::int64_t>(call.arguments[i]));
    }

  Trial trial{call.arguments};
  std::int64_t result = 0;
  if (!(std::istringstream(output_of(shell_, command)) >> result >> trial.seconds))
    throw Error(Failure::internal, "Node printed no result");
  for (std::size_t i = 0; i < trial.effect.size(); ++i)
    if (std::holds_alternative<std::string>(trial.effect[i]))
      trial.effect[i] = shell_.read(file_of(i));
  trial.effect.emplace(trial.effect.begin(), result);
  return trial;
}

}  // namespace fpcc::bench
