// `fpcc filter`: one call for each packet of a capture.
#include <unistd.h>

#include <charconv>
#include <chrono>
#include <cstring>
#include <filesystem>

#include "consumer/cli/capture.hpp"
#include "consumer/cli/loading.hpp"
#include "consumer/cli/output.hpp"
#include "consumer/io/exit_code.hpp"
#include "consumer/sandbox/packet_filter.hpp"

namespace fpcc::cli {
namespace {

struct Counts {
  std::uint64_t packets = 0;
  std::uint64_t selected = 0;
  std::uint64_t stopped = 0;
};

// A line on the terminal, once the work has lasted long enough to need one.
class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  ~Progress() { clear(); }

  void update(const CaptureReader& capture, const Counts& counts) {
    if (!is_terminal_ || Clock::now() < due_) return;
    due_ = Clock::now() + interval;
    std::string line = "\r" + counted(counts.packets, "packet") + ", " +
                       std::to_string(capture.bytes_read() / 1'000'000) + " MB";
    if (capture.size() > 0)
      line += " (" + std::to_string(100 * capture.bytes_read() / capture.size()) + "%)";
    std::fputs((line + "\033[K").c_str(), stderr);
    is_shown_ = true;
  }

  void clear() {
    if (std::exchange(is_shown_, false)) std::fputs("\r\033[K", stderr);
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds interval{200};
  bool is_terminal_ = isatty(STDERR_FILENO) != 0;
  bool is_shown_ = false;
  Clock::time_point due_ = Clock::now() + interval;
};

void check_link_type(const std::string& path, const Module& module, const CaptureReader& capture) {
  const auto note = module.notes.find("link_type");
  if (note == module.notes.end()) return;
  const std::string_view digits = note->second;
  int link_type = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), link_type);
  if (error != std::errc() || end != digits.end())
    throw Error(Failure::malformed, "the link type that " + path + " records is not a number");
  if (link_type == capture.link_type()) return;
  throw Error(Failure::unusable, path + " filters link type " + link_type_name(link_type) +
                                     ", and " + capture.name() + " has link type " +
                                     link_type_name(capture.link_type()));
}

Counts select(Sandbox& sandbox, const PacketFilter& verdict, CaptureReader& capture,
              CaptureWriter* output) {
  Counts counts;
  Progress progress;
  // Whoever reads a live stream's results should not wait for more input to arrive.
  capture.before_reading([&] {
    sandbox.flush_trace();
    if (output != nullptr && capture.size() == 0) output->flush();
    progress.update(capture, counts);
  });
  std::span<std::uint8_t> buffer = sandbox.allocate(2048);
  for (Packet packet{}; capture.next(packet);) {
    if (packet.captured.size() > buffer.size()) {
      sandbox.free_buffers();
      buffer = sandbox.allocate(2 * packet.captured.size());
    }
    std::memcpy(buffer.data(), packet.captured.data(), packet.captured.size());
    const std::optional<Word> result =
        verdict(buffer.first(packet.captured.size()), packet.wire_length);
    ++counts.packets;
    if (!result && counts.stopped++ == 0) {
      progress.clear();
      log_warning("packet " + std::to_string(counts.packets) +
                  " is the first that is rejected because the filter " +
                  sandbox.describe(verdict.last_stop()));
    }
    if (result.value_or(0) == 0) continue;
    ++counts.selected;
    if (output != nullptr) output->write(packet);
  }
  capture.before_reading({});
  return counts;
}

std::string summary(const Counts& counts, bool is_whole, bool as_json) {
  if (!as_json)
    return counted(counts.packets, "packet") + " read, " + std::to_string(counts.selected) +
           " selected, " + std::to_string(counts.stopped) + " stopped";
  return R"({"packets":)" + std::to_string(counts.packets) + R"(,"selected":)" +
         std::to_string(counts.selected) + R"(,"stopped":)" + std::to_string(counts.stopped) +
         R"(,"truncated":)" + (is_whole ? "false" : "true") + "}";
}

}  // namespace

int filter(const BinaryOptions& binary, const SandboxOptions& sandbox_options,
           const FilterOptions& options, bool as_json) {
  Sandbox sandbox(load(binary, "packet", sandbox_options.engine), sandbox_options.limits);
  const PacketFilter verdict(sandbox, sandbox_options.entry);
  CaptureReader capture(options.capture);
  check_link_type(binary.path, sandbox.executable().module(), capture);
  std::optional<CaptureWriter> output;
  if (!options.output.empty()) output.emplace(options.output, capture);
  start_trace(sandbox, sandbox_options, true);
  if (std::error_code absent;
      std::filesystem::equivalent(options.output, sandbox_options.trace, absent))
    throw Error(Failure::unusable, options.output + " cannot hold both the packets and the trace");

  const Counts counts = select(sandbox, verdict, capture, output ? &*output : nullptr);
  finish_trace(sandbox, sandbox_options);
  if (output) output->commit();
  const bool is_whole = capture.damage().empty();
  const std::string line = summary(counts, is_whole, as_json);
  options.output == "-" ? log_info(line) : print_line(line);
  if (is_whole) return exit_done;
  throw Error(Failure::unusable, capture.name() + " is cut short or damaged after packet " +
                                     std::to_string(counts.packets) + ": " + capture.damage());
}

}  // namespace fpcc::cli
