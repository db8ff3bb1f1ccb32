// The only file of the command that uses spdlog.
#include "consumer/cli/output.hpp"

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <cstdio>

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

void start_log() {
  spdlog::set_default_logger(spdlog::stderr_logger_st("fpcc"));
  spdlog::set_pattern("%n: %v");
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
