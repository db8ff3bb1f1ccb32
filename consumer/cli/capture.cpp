// libpcap works on stdio streams. These are custom ones, so that a pipe's first bytes can be looked
// at, reads are large and take no lock, and a failed write is noticed: pcap_dump reports none.
#include "consumer/cli/capture.hpp"

#include <pcap/pcap.h>
#include <stdio_ext.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>

#include "consumer/error.hpp"

namespace fpcc::cli {
namespace {

constexpr std::size_t stream_buffer_bytes = 1 << 16;
constexpr std::size_t magic_bytes = 4;

FILE* open_stream(void* owner, const char* mode, cookie_io_functions_t functions,
                  std::vector<char>& buffer) {
  FILE* stream = fopencookie(owner, mode, functions);
  if (stream == nullptr) throw std::bad_alloc();
  buffer.resize(stream_buffer_bytes);
  std::setvbuf(stream, buffer.data(), _IOFBF, buffer.size());
  __fsetlocking(stream, FSETLOCKING_BYCALLER);
  return stream;
}

// Only the classic format is known to hold nothing finer than microseconds.
unsigned precision_of(std::string_view magic) {
  const bool is_classic = magic == "\xd4\xc3\xb2\xa1" || magic == "\xa1\xb2\xc3\xd4";
  return is_classic ? PCAP_TSTAMP_PRECISION_MICRO : PCAP_TSTAMP_PRECISION_NANO;
}

}  // namespace

std::string link_type_name(int link_type) {
  const char* name = pcap_datalink_val_to_name(link_type);
  return (name != nullptr ? name : "unknown") + (" (" + std::to_string(link_type) + ")");
}

CaptureReader::CaptureReader(const std::string& path)
    : name_(path == "-" ? "the standard input" : path),
      file_(path == "-" ? Descriptor(dup(STDIN_FILENO)) : open_for_reading(path)),
      handle_(nullptr, pcap_close) {
  if (isatty(file_.get()) != 0)
    throw Error(Failure::unusable, name_ + " is a terminal, not a capture");
  struct stat status {};
  if (fstat(file_.get(), &status) == 0 && S_ISREG(status.st_mode))
    size_ = static_cast<std::uint64_t>(status.st_size);
  for (char byte = 0; unread_.size() < magic_bytes && read_some(file_.get(), &byte, 1, name_) > 0;)
    unread_ += byte;
  if (unread_.empty()) throw Error(Failure::unusable, name_ + " is empty, so it is not a capture");
  if (unread_.starts_with("\x1f\x8b"))
    throw Error(Failure::unusable,
                name_ + " is compressed; pipe it through zcat, and give - as the capture");

  const auto read = [](void* self, char* into, std::size_t room) {
    return static_cast<CaptureReader*>(self)->fill(into, room);
  };
  FILE* stream = open_stream(this, "r", {read, nullptr, nullptr, nullptr}, buffer_);
  std::array<char, PCAP_ERRBUF_SIZE> cause{};
  handle_.reset(
      pcap_fopen_offline_with_tstamp_precision(stream, precision_of(unread_), cause.data()));
  if (handle_) return;
  std::fclose(stream);
  if (thrown_) std::rethrow_exception(thrown_);
  throw Error(Failure::unusable, name_ + " is not a pcap or pcapng capture: " + cause.data());
}

ssize_t CaptureReader::fill(char* into, std::size_t room) noexcept {
  try {
    std::size_t got = unread_.copy(into, room);
    unread_.erase(0, got);
    if (got == 0 && before_reading_) before_reading_();
    if (got == 0) got = read_some(file_.get(), into, room, name_);
    bytes_read_ += got;
    return static_cast<ssize_t>(got);
  } catch (...) {
    thrown_ = std::current_exception();
    return -1;
  }
}

int CaptureReader::link_type() const { return pcap_datalink(handle_.get()); }

bool CaptureReader::next(Packet& packet) {
  pcap_pkthdr* header = nullptr;
  const u_char* bytes = nullptr;
  const int status = pcap_next_ex(handle_.get(), &header, &bytes);
  if (status == 1) {
    packet = {{bytes, header->caplen}, header->len, header};
    return true;
  }
  if (thrown_) std::rethrow_exception(thrown_);
  if (status != PCAP_ERROR_BREAK) damage_ = pcap_geterr(handle_.get());
  return false;
}

CaptureWriter::CaptureWriter(const std::string& path, const CaptureReader& like) {
  if (path != "-") {
    file_.emplace(path);
  } else if (isatty(STDOUT_FILENO) != 0) {
    throw Error(Failure::unusable, "a capture cannot be written to a terminal");
  }
  const auto write = [](void* self, const char* bytes, std::size_t size) {
    return static_cast<CaptureWriter*>(self)->drain(bytes, size);
  };
  FILE* stream = open_stream(this, "w", {nullptr, write, nullptr, nullptr}, buffer_);
  dumper_ = pcap_dump_fopen(like.handle_.get(), stream);
  if (dumper_ != nullptr) return;
  std::fclose(stream);
  throw Error(Failure::unusable, "cannot write " + path + ": " + pcap_geterr(like.handle_.get()));
}

CaptureWriter::~CaptureWriter() { pcap_dump_close(dumper_); }

ssize_t CaptureWriter::drain(const char* bytes, std::size_t size) noexcept {
  try {
    if (file_) {
      file_->write({bytes, size});
    } else {
      write_all(STDOUT_FILENO, {bytes, size}, "the standard output");
    }
    return static_cast<ssize_t>(size);
  } catch (...) {
    thrown_ = std::current_exception();
    return 0;
  }
}

void CaptureWriter::write(const Packet& packet) {
  pcap_dump(reinterpret_cast<u_char*>(dumper_), packet.header, packet.captured.data());
  if (thrown_) std::rethrow_exception(thrown_);
}

void CaptureWriter::flush() {
  pcap_dump_flush(dumper_);
  if (thrown_) std::rethrow_exception(thrown_);
}

void CaptureWriter::commit() {
  flush();
  if (file_) file_->commit();
}

}  // namespace fpcc::cli
