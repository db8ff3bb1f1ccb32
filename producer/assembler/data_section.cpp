// Packs data into words, least significant byte first.
#include "producer/assembler/data_section.hpp"

namespace fpcc::assembly {

bool is_data_directive(const std::string& directive) {
  return directive == ".word" || directive == ".half" || directive == ".byte" ||
         directive == ".string" || directive == ".ascii" || directive == ".zero";
}

void DataSection::place(Label& label) {
  if (!last_labels_.empty() && 4 * last_labels_.front()->position != size_) last_labels_.clear();
  label.position = size_in_words();
  size_ = 4 * label.position;
  last_labels_.push_back(&label);
}

void DataSection::append(Word value, unsigned bytes) {
  for (; bytes > 0; --bytes, ++size_, value >>= 8) {
    if (value % 256 == 0) continue;
    words_.resize(size_ / 4 + 1);
    words_.back() |= value % 256 << (8 * (size_ % 4));
  }
}

void DataSection::read(const std::string& directive, Cursor& cursor, const Symbols& symbols) {
  if (directive == ".zero") {
    const Cursor start = cursor;
    const std::int64_t count = read_constant(cursor, symbols);
    const auto room =
        std::int64_t{arguments_start - image_start} - static_cast<std::int64_t>(size_);
    require_range(start, count, 0, room, "the number of bytes");
    size_ += static_cast<std::size_t>(count);
  } else {
    do {
      if (directive == ".string" || directive == ".ascii") {
        if (!cursor.peek().starts_with('"')) cursor.fail_expecting("a string in double quotes");
        for (const char c : cursor.take_quoted()) append(static_cast<unsigned char>(c), 1);
        if (directive == ".string") append(0, 1);
      } else {
        const unsigned bytes = directive == ".word" ? 4 : directive == ".half" ? 2 : 1;
        append(read_sized_constant(cursor, symbols, bytes), bytes);
      }
    } while (cursor.accept(","));
  }
  for (Label* label : last_labels_) label->size = size_ - 4 * label->position;
}

Segment DataSection::segment(Region region, Word base) const {
  Segment segment{region, base, size_in_words(), words_};
  if (region == Region::constants) segment.words.resize(segment.size);
  return segment;
}

}  // namespace fpcc::assembly
