// Results go to stdout and the log to stderr. Untrusted text is escaped on its way to the log.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace fpcc::cli {

// These throw Failure::unusable if the write fails.
void print(std::string_view text);
void print_line(std::string_view untrusted);  // escaped
void flush_output();

// Throws Failure::unusable if writing the output would replace one of the inputs.
void keep_inputs(const std::string& output, const std::vector<std::string>& inputs);

// Replaces the file, and logs what it now holds.
void write_output(const std::string& path, std::string_view bytes, const std::string& contents);

// All of a `main`: starts the log, runs the command, and turns an exception into an exit code.
int run_command(const std::function<int()>& command, void (*report)(std::string_view message));

void log_details_too();
void log_error(std::string_view message);
void log_warning(std::string_view message);
void log_info(std::string_view message);
void log_detail(std::string_view message);

std::string counted(std::uint64_t count, const std::string& noun);  // "1 call", "2 calls"

}  // namespace fpcc::cli
