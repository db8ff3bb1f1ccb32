// file := magic record*    record := length ~length kind body link [seal]
#include "consumer/trace/chain.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

namespace fpcc {
namespace {

constexpr std::string_view magic = "\177PCCTRACE\1";  // the last byte is the format's version
constexpr std::size_t frame_bytes = 9;
constexpr std::size_t block_bytes = 1 << 16;

// A signature covers the whole chain before it, so one for each call is enough.
bool is_sealed(RecordKind kind) {
  return kind == RecordKind::begin || kind == RecordKind::outcome || kind == RecordKind::end;
}

// The complement tells a damaged length from a record that was cut short.
std::string frame_of(Word length, RecordKind kind) {
  std::string frame;
  for (const Word word : {length, ~length})
    for (unsigned shift = 0; shift < 32; shift += 8) frame += static_cast<char>(word >> shift);
  return frame + static_cast<char>(kind);
}

Digest link_after(const Digest& previous, std::string_view frame, std::string_view body) {
  return hash_joined(std::array{as_text(previous), frame, body});
}

}  // namespace

ChainReader::ChainReader(const std::string& path)
    : path_(path), file_(open_for_reading(path)), buffer_(block_bytes, '\0'), head_(hash(magic)) {
  std::string start;
  if (read(start, magic.size())) complete_bytes_ = read_bytes_;
  if (magic.starts_with(start)) return;
  if (!start.starts_with(magic.substr(0, magic.size() - 1)))
    throw Error(Failure::unusable, path + " is not an fpcc trace");
  throw Error(Failure::unusable, path + " is a trace of format version " +
                                     std::to_string(static_cast<unsigned char>(start.back())) +
                                     ", and this fpcc reads version 1");
}

// Grows `into` only as bytes arrive, so that a false length costs nothing.
bool ChainReader::read(std::string& into, std::size_t count) {
  while (into.size() < count) {
    if (unread_.empty())
      unread_ = {buffer_.data(), read_some(file_.get(), buffer_.data(), buffer_.size(), path_)};
    if (unread_.empty()) return false;
    const std::string_view part = unread_.substr(0, count - into.size());
    into += part;
    unread_.remove_prefix(part.size());
    read_bytes_ += part.size();
  }
  return true;
}

std::optional<Record> ChainReader::next_linked() {
  std::string frame;
  if (!read(frame, frame_bytes)) return std::nullopt;
  Record record{static_cast<RecordKind>(frame.back()), {}, records_ + 1};
  const auto fault = [&](const std::string& cause) {
    return RecordFault(record.number, "at byte " + std::to_string(complete_bytes_) + " " + cause);
  };
  Word length = 0;
  for (unsigned i = 0; i < 4; ++i) length |= Word{static_cast<unsigned char>(frame[i])} << 8 * i;
  if (frame != frame_of(length, record.kind)) throw fault("has a damaged length");
  std::string stored_link;
  if (!read(record.body, length) || !read(stored_link, head_.size())) return std::nullopt;
  const Digest link = link_after(head_, frame, record.body);
  if (stored_link != as_text(link))
    throw fault("breaks the hash chain: it was edited or moved, or the one before it was dropped");
  if (!first_ && record.kind != RecordKind::begin) throw fault("does not begin a session");
  try {
    if (!first_) first_ = decode_begin(record.body);
  } catch (const Error& error) {
    throw fault(std::string("is malformed ") + error.what());
  }
  std::string stored_seal;
  const bool has_seal = first_->signer && is_sealed(record.kind);
  if (has_seal && !read(stored_seal, Seal().size())) return std::nullopt;
  seal_.reset();
  if (has_seal) std::ranges::copy(stored_seal, seal_.emplace().begin());
  head_ = link;
  complete_bytes_ = read_bytes_;
  ++records_;
  return record;
}

void ChainReader::check_seal() {
  if (seal_ && first_ && first_->signer && !verifies(*seal_, head_, *first_->signer))
    throw RecordFault(records_, "has a signature that is not by the trace's key");
}

std::optional<Record> ChainReader::next() {
  auto record = next_linked();
  if (record) check_seal();
  return record;
}

std::optional<Record> ChainReader::skip_to_last() {
  std::optional<Record> last;
  while (auto record = next_linked()) last = std::move(record);
  check_seal();
  return last;
}

ChainWriter::ChainWriter(const std::string& path, const BeginRecord& begin, TraceOptions options)
    : path_(path),
      options_(std::move(options)),
      file_(open(path.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666)),
      head_(hash(magic)) {
  if (file_.get() < 0) fail_on_file("write", path);
  if (flock(file_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    throw Error(Failure::unusable, "another sandbox is recording to " + path);
  struct stat status {};
  if (fstat(file_.get(), &status) != 0) fail_on_file("write", path);
  if (S_ISREG(status.st_mode) && status.st_size > 0) {
    continue_after_last(begin);
  } else {
    pending_ = magic;
  }
  append(RecordKind::begin, encode(begin));
  flush();
}

// Writing after a cut would hide it, and mending it would destroy evidence.
void ChainWriter::continue_after_last(const BeginRecord& begin) {
  const auto refusal = [&](const std::string& cause) {
    return Error(Failure::unusable,
                 "cannot append to " + path_ + ": " + cause + "; record to a new file");
  };
  ChainReader reader(path_);
  std::optional<Record> last;
  try {
    last = reader.skip_to_last();
  } catch (const RecordFault& fault) {
    throw refusal(fault.what());
  }
  const auto& first = reader.first();
  if (!first || !last || last->kind != RecordKind::end || reader.torn_bytes() > 0)
    throw refusal("it was cut short after record " + std::to_string(reader.records()));
  if (first->binary != begin.binary) throw refusal("it is a trace of another binary");
  if (first->policy != begin.policy) throw refusal("it was recorded under another policy");
  if (first->signer != begin.signer)
    throw refusal(first->signer ? "it is signed, and its key was not given" : "it is not signed");
  head_ = reader.head();
}

void ChainWriter::append(RecordKind kind, std::string_view body) {
  if (!std::in_range<Word>(body.size())) failure_ = "cannot write a record of 4 GiB to " + path_;
  if (!failure_.empty()) throw Error(Failure::unusable, failure_);
  const std::string frame = frame_of(static_cast<Word>(body.size()), kind);
  head_ = link_after(head_, frame, body);
  pending_.append(frame).append(body).append(as_text(head_));
  if (options_.key && is_sealed(kind)) pending_ += as_text(options_.key->sign(head_));
  if (!options_.batched || pending_.size() >= block_bytes) flush();
}

void ChainWriter::flush() {
  try {
    if (failure_.empty()) write_all(file_.get(), pending_, path_);
  } catch (const Error& error) {
    failure_ = error.what();
  }
  if (!failure_.empty()) throw Error(Failure::unusable, failure_);
  pending_.clear();
}

Digest ChainWriter::close() {
  append(RecordKind::end);
  flush();
  // A pipe or a device cannot be synchronised, and says so with EINVAL.
  if (fdatasync(file_.get()) != 0 && errno != EINVAL) fail_on_file("write", path_);
  return head_;
}

}  // namespace fpcc
