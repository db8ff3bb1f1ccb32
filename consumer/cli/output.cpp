// The only file of the command that uses spdlog.
#include "consumer/cli/output.hpp"

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <csignal>
#include <cstdio>
#include <filesystem>
#include <system_error>

#include "consumer/io/exit_code.hpp"
#include "consumer/io/files.hpp"
#include "consumer/io/text.hpp"

namespace fpcc::cli {
namespace {

void log(spdlog::level::level_enum level, const char* label, std::string_view message) {
  spdlog::default_logger_raw()->log(level, label + printable(message));
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size())
    fail_on_file("write", "the standard output");
}

void print_line(std::string_view untrusted) { print(printable(untrusted) + "\n"); }

void flush_output() {
  if (std::fflush(stdout) != 0) fail_on_file("write", "the standard output");
}

void keep_inputs(const std::string& output, const std::vector<std::string>& inputs) {
  for (const std::string& input : inputs)
    if (std::error_code absent; std::filesystem::is_regular_file(input, absent) &&
                                std::filesystem::equivalent(input, output, absent))
      throw Error(Failure::unusable, "the output would replace the input " + input);
}

void write_output(const std::string& path, std::string_view bytes, const std::string& contents) {
  replace_file(path, bytes);
  log_info("wrote " + path + " (" + counted(bytes.size(), "byte") + "): " + contents);
}

int run_command(const std::function<int()>& command, void (*report)(std::string_view message)) {
  const auto fail = [&](int exit, std::string_view message) {
    std::fflush(stdout);
    report(message);
    return exit;
  };
  try {
    spdlog::set_default_logger(spdlog::stderr_logger_st("fpcc"));
    spdlog::set_pattern("%n: %v");
    std::signal(SIGXFSZ, SIG_IGN);  // so that a file size limit is a reported error
    const int exit = command();
    flush_output();
    return exit;
  } catch (const Error& error) {
    return fail(exit_code(error.failure), error.what());
  } catch (const std::bad_alloc&) {
    return fail(exit_unusable, "out of memory");
  } catch (const std::system_error& error) {
    return fail(exit_unusable, error.what());
  } catch (const std::exception& error) {
    return fail(exit_fault, error.what());
  }
}

void log_details_too() { spdlog::set_level(spdlog::level::debug); }
void log_error(std::string_view message) { log(spdlog::level::err, "error: ", message); }
void log_warning(std::string_view message) { log(spdlog::level::warn, "warning: ", message); }
void log_info(std::string_view message) { log(spdlog::level::info, "", message); }
void log_detail(std::string_view message) { log(spdlog::level::debug, "", message); }

std::string counted(std::uint64_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

}  // namespace fpcc::cli
