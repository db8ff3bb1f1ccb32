// The trace file: records framed by their length, chained by hashes, and optionally signed.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "consumer/error.hpp"
#include "consumer/io/files.hpp"
#include "consumer/trace/records.hpp"

namespace fpcc {

struct Record {
  RecordKind kind = RecordKind::end;
  std::string body{};
  std::uint64_t number = 0;  // from 1
};

// A verdict of no about one record.
struct RecordFault : Error {
  RecordFault(std::uint64_t number, const std::string& cause)
      : Error(Failure::rejected, "record " + std::to_string(number) + " " + cause),
        record(number) {}
  std::uint64_t record;
};

// Holds one record at a time, however long the file is.
class ChainReader {
 public:
  explicit ChainReader(const std::string& path);  // Failure::unusable if it is not a trace

  // Nothing after the last complete record. Throws RecordFault for a broken link or signature.
  std::optional<Record> next();
  // Checks every link, but only the last signature, which covers all that is before it.
  std::optional<Record> skip_to_last();

  [[nodiscard]] const std::optional<BeginRecord>& first() const { return first_; }
  [[nodiscard]] std::uint64_t records() const { return records_; }
  [[nodiscard]] const Digest& head() const { return head_; }  // the last complete record's link
  [[nodiscard]] std::uint64_t complete_bytes() const { return complete_bytes_; }
  [[nodiscard]] std::uint64_t torn_bytes() const { return read_bytes_ - complete_bytes_; }

 private:
  bool read(std::string& into, std::size_t count);
  std::optional<Record> next_linked();
  void check_seal();

  std::string path_;
  Descriptor file_;
  std::string buffer_;
  std::string_view unread_;
  std::uint64_t read_bytes_ = 0;
  std::uint64_t complete_bytes_ = 0;
  std::uint64_t records_ = 0;
  Digest head_;
  std::optional<BeginRecord> first_;
  std::optional<Seal> seal_;  // of the last record
};

struct TraceOptions {
  std::optional<SecretKey> key{};
  // Keeps records in memory until there are many, or until a flush. A kill loses those.
  bool batched = false;
};

// Adds a session to a trace. After one write has failed, every later one throws too.
class ChainWriter {
 public:
  // An existing trace must be whole, and of the same binary, policy and key.
  ChainWriter(const std::string& path, const BeginRecord& begin, TraceOptions options);
  ChainWriter(const ChainWriter&) = delete;

  void append(RecordKind kind, std::string_view body = {});
  void flush();
  Digest close();  // returns the last link

 private:
  void continue_after_last(const BeginRecord& begin);

  std::string path_;
  TraceOptions options_;
  Descriptor file_;
  std::string pending_;
  Digest head_;
  std::string failure_;  // of the first write that failed
};

}  // namespace fpcc
