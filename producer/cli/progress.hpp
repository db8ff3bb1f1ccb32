// One line on a terminal that says how far a long proof has come.
#pragma once

#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <string>
#include <string_view>

namespace fpcc::cli {

class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ~ProgressLine() {
    if (is_shown_) std::fputs(erase_line, stderr);
  }

  void show(std::string_view stage, std::size_t done, std::size_t total) {
    if (!is_terminal_ || Clock::now() < next_) return;
    std::fprintf(stderr, "%s%s: %zu of %zu obligations", erase_line, std::string(stage).c_str(),
                 done, total);
    is_shown_ = true;
    next_ = Clock::now() + std::chrono::milliseconds(100);
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr const char* erase_line = "\r\x1b[K";

  bool is_terminal_ = isatty(STDERR_FILENO) != 0;
  bool is_shown_ = false;
  Clock::time_point next_ = Clock::now() + std::chrono::seconds(1);
};

}  // namespace fpcc::cli
