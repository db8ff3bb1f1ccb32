// A fact stays true over many instructions, so each string is written once and then numbered.
#include "producer/program/outline.hpp"

#include <unordered_map>

#include "consumer/reader/bytes.hpp"
#include "producer/logic/encode.hpp"

namespace fpcc {
namespace {

using logic::write_number;
using logic::write_text;

constexpr std::uint64_t outline_version = 1;
constexpr std::size_t max_note_bytes = std::size_t{16} << 20;
constexpr std::size_t max_expanded_bytes = std::size_t{512} << 20;

class Writer {
 public:
  std::string run(const std::vector<Outline>& outlines) {
    list(outlines);
    std::string note;
    write_number(note, outline_version);
    write_number(note, numbers_.size());
    return note + strings_ + body_;
  }

 private:
  template <class Items>
  void list(const Items& items) {
    write_number(body_, items.size());
    for (const auto& item : items) put(item);
  }

  void put(std::uint64_t number) { write_number(body_, number); }

  void put(const std::string& text) {
    const auto [known, is_new] = numbers_.try_emplace(text, numbers_.size());
    if (is_new) write_text(strings_, text);
    put(known->second);
  }

  void put(const SourceText& file) {
    put(file.name);
    write_text(body_, file.text);
  }

  void put(const SourcePlace& place) {
    put(place.file);
    put(place.line);
  }

  void put(const std::pair<const std::int64_t, std::string>& label) {
    logic::write_signed(body_, label.first);
    put(label.second);
  }

  void put(const OutlinedObligation& obligation) {
    put(obligation.demand);
    put(obligation.claim);
  }

  void put(const OutlinedPoint& point) {
    put(point.offset);
    list(point.given);
    list(point.inferred);
    put(point.is_cut_short ? 1 : 0);
    list(point.obligations);
    list(point.names);
    list(point.jumps);
  }

  void put(const OutlinedProcedure& procedure) {
    put(procedure.offset);
    put(procedure.name);
    put(procedure.signature);
    list(procedure.points);
  }

  void put(const Outline& outline) {
    put(outline.base);
    put(outline.policy);
    list(outline.files);
    list(outline.places);
    list(outline.labels);
    list(outline.procedures);
  }

  std::unordered_map<std::string_view, std::size_t> numbers_;
  std::string strings_;
  std::string body_;
};

// A braced list is evaluated in order, which is that of the fields in the note.
class Reader {
 public:
  explicit Reader(std::string_view note) : bytes_("the outline", note) {}

  std::vector<Outline> run() {
    if (bytes_.number() != outline_version) bytes_.fail("it is of an unknown version");
    strings_ = list([&] { return bytes_.text(); });
    std::vector<Outline> outlines = list([&] { return outline(); });
    if (bytes_.left() > 0) bytes_.fail("more follows its end");
    return outlines;
  }

 private:
  void spend(std::size_t size) {
    expanded_ += size;
    if (expanded_ > max_expanded_bytes) bytes_.fail("it is too large when spelled out");
  }

  template <class Read>
  std::vector<std::invoke_result_t<Read>> list(Read read) {
    std::vector<std::invoke_result_t<Read>> items;
    const std::size_t count = bytes_.number(bytes_.left(), "a count");
    spend(count * sizeof(items[0]));
    items.reserve(count);
    while (items.size() < count) items.push_back(read());
    return items;
  }

  std::size_t below(std::size_t count, const std::string& what) {
    const std::uint64_t number = bytes_.number();
    if (number >= count) bytes_.fail("there is no " + what + " " + std::to_string(number));
    return number;
  }

  std::string string() {
    const std::string_view text = strings_[below(strings_.size(), "string")];
    spend(text.size());
    return std::string(text);
  }

  std::vector<std::string> strings() {
    return list([&] { return string(); });
  }

  Word offset() { return static_cast<Word>(below(instructions_, "instruction")); }

  OutlinedPoint point() {
    return {offset(),
            strings(),
            strings(),
            bytes_.number(1, "a flag") == 1,
            list([&] {
              return OutlinedObligation{string(), string()};
            }),
            strings(),
            list([&] { return offset(); })};
  }

  Outline outline() {
    Outline read{static_cast<Word>(bytes_.number(arguments_start / 4, "an address")), string()};
    read.files = list([&] { return SourceText{string(), std::string(bytes_.text())}; });
    read.places = list([&] {
      return SourcePlace{below(read.files.size(), "file"), bytes_.number(UINT32_MAX, "a line")};
    });
    instructions_ = read.places.size();
    for (auto& label : list([&] {
           return std::pair{zigzag(bytes_.number(UINT32_MAX, "a label")), string()};
         }))
      read.labels.insert(std::move(label));
    read.procedures = list([&] {
      return OutlinedProcedure{offset(), string(), string(), list([&] { return point(); })};
    });
    return read;
  }

  Bytes bytes_;
  std::vector<std::string_view> strings_;
  std::size_t instructions_ = 0;
  std::size_t expanded_ = 0;
};

}  // namespace

std::string write_outlines(std::vector<Outline> outlines) {
  std::string note = Writer().run(outlines);
  if (note.size() <= max_note_bytes) return note;
  for (Outline& outline : outlines)
    for (SourceText& file : outline.files) file.text.clear();
  note = Writer().run(outlines);
  return note.size() <= max_note_bytes ? note : Writer().run({});
}

std::vector<Outline> read_outlines(std::string_view note) { return Reader(note).run(); }

}  // namespace fpcc
