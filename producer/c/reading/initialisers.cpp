// Flattens initialisers. libclang shows them as written, with designators and missing braces.
#include <algorithm>
#include <cctype>

#include "producer/c/reading/reader.hpp"

namespace fpcc::c {
namespace {

CXCursor unwrapped(CXCursor cursor) {
  while (kind_of(cursor) == CXCursor_ParenExpr || kind_of(cursor) == CXCursor_UnexposedExpr) {
    const std::vector<CXCursor> inner = children_of(cursor);
    if (inner.size() != 1) break;
    cursor = inner[0];
  }
  return cursor;
}

bool is_designated(CXCursor item) {
  return kind_of(item) == CXCursor_UnexposedExpr &&
         LIBCLANG(getCursorType)(item).kind == CXType_Void;
}

bool is_string_for(const Type& type, CXCursor value) {
  return type.kind == Type::array && type.target->kind == Type::integer &&
         kind_of(unwrapped(value)) == CXCursor_StringLiteral;
}

// A struct or array, and the position in it that comes next.
struct Level {
  Field whole;
  std::size_t next = 0;

  [[nodiscard]] bool is_full() const {
    const Type& type = *whole.type;
    return type.kind == Type::record ? next >= type.fields.size()
                                     : next * type.target->size >= type.size;
  }
  Field take() {
    const Type& type = *whole.type;
    Field part = type.kind == Type::record
                     ? type.fields[next]
                     : Field{"", type.target, static_cast<Word>(next) * type.target->size};
    part.offset += whole.offset;
    ++next;
    return part;
  }
};

}  // namespace

class Reader::Filler {
 public:
  Filler(Reader& reader, Variable& variable) : reader_(reader), variable_(variable) {}

  void fill(const Field& part, CXCursor value) {
    const Nesting nesting(reader_.depth_, reader_.unit_.sources, variable_.location);
    if (is_string_for(*part.type, value)) return fill_string(part, unwrapped(value));
    if (kind_of(value) != CXCursor_InitListExpr) return set(part, value);
    const std::vector<CXCursor> items = children_of(value);
    clear(part);
    if (items.empty()) return;
    if (part.type->is_scalar() || is_string_for(*part.type, items[0])) return fill(part, items[0]);
    std::vector<Level> levels{{part}};
    for (const CXCursor item : items) {
      if (is_designated(item))
        fill_designated(levels, item);
      else
        fill_next(levels, item);
    }
  }

 private:
  // A later initialiser for the same part replaces an earlier one.
  void clear(const Field& part) {
    if (part.offset < filled_ && part.bits == 0)
      std::erase_if(variable_.initialisers, [&](const Initialiser& old) {
        return old.part.offset >= part.offset &&
               old.part.offset + old.part.size() <= part.offset + part.size();
      });
  }

  void record(const Field& part, const Expression* value) {
    variable_.initialisers.push_back({part, value});
    filled_ = std::max(filled_, part.offset + part.size());
  }

  void set(const Field& part, CXCursor value) {
    const Expression* read = nullptr;
    if (variable_.is_static && part.type->is_scalar() && part.type->kind != Type::pointer)
      if (const auto number = reader_.evaluated(value))
        read = reader_.number(part.type->kind == Type::boolean && *number != 0 ? 1 : *number,
                              part.type, variable_.location);
    record(part, read != nullptr ? read : reader_.converted(reader_.expression(value), part.type));
  }

  void fill_string(const Field& part, CXCursor literal) {
    clear(part);
    Level level{part};
    for (const std::uint64_t character : reader_.characters_of(literal))
      if (!level.is_full())
        record(level.take(), reader_.number(character, part.type->target, variable_.location));
  }

  bool fills_whole(const Type& type, CXCursor value) {
    return type.is_scalar() || kind_of(value) == CXCursor_InitListExpr ||
           is_string_for(type, value) ||
           (type.kind == Type::record && reader_.type_of(value) == &type);
  }

  void fill_next(std::vector<Level>& levels, CXCursor value) {
    while (true) {
      if (levels.back().is_full()) {
        if (levels.size() == 1)
          reader_.fail(value, "there are more initialisers than the object has room for");
        levels.pop_back();
        continue;
      }
      const Field part = levels.back().take();
      if (fills_whole(*part.type, value)) return fill(part, value);
      levels.push_back({part});
    }
  }

  void fill_designated(std::vector<Level>& levels, CXCursor item) {
    const std::vector<CXCursor> parts = children_of(item);
    levels.resize(1);
    for (std::size_t i = 0; i + 1 < parts.size(); ++i) {
      if (i > 0) levels.push_back({levels.back().take()});
      Level& level = levels.back();
      if (kind_of(parts[i]) == CXCursor_MemberRef) {
        const std::vector<Field>& fields = level.whole.type->fields;
        level.next = static_cast<std::size_t>(
            std::ranges::find(fields, name_of(parts[i]), &Field::name) - fields.begin());
      } else {
        level.next = reader_.evaluated(parts[i]).value_or(0);
      }
      if (level.whole.type->is_scalar() || level.is_full())
        reader_.unsupported(item, "this designator is");
      if (i + 2 < parts.size() && is_range(parts[i], parts[i + 1])) {
        if (i + 3 != parts.size()) reader_.unsupported(item, "a designator after a range is");
        const std::uint64_t last = reader_.evaluated(parts[i + 1]).value_or(0);
        while (level.next <= last) fill(level.take(), parts.back());
        return;
      }
    }
    fill_next(levels, parts.back());
  }

  // `[a ... b]` has the same cursors as `[a][b]`.
  bool is_range(CXCursor first, CXCursor second) {
    const Location from = reader_.parse_.locate(first);
    const Location to = reader_.parse_.locate(second);
    if (kind_of(first) == CXCursor_MemberRef || from.file != to.file || to.offset < from.offset)
      return false;
    const std::string_view text = reader_.unit_.sources.text(from.file);
    return text.substr(from.offset, to.offset - from.offset).find("...") != std::string_view::npos;
  }

  Reader& reader_;
  Variable& variable_;
  Word filled_ = 0;
};

void Reader::initialise(Variable& variable, CXCursor value) {
  variable.is_initialised = true;
  Filler(*this, variable).fill({"", variable.type}, value);
}

// libclang spells a literal again, in one piece, with escapes for all that is not printable ASCII.
std::vector<std::uint64_t> Reader::characters_of(CXCursor literal) {
  const std::string text = name_of(literal);
  if (!text.starts_with('"') && !text.starts_with("u8"))
    unsupported(literal, "wide string literals are");
  constexpr std::string_view letters = "abfnrtv";
  constexpr std::string_view controls = "\a\b\f\n\r\t\v";
  std::vector<std::uint64_t> characters;
  for (std::size_t i = text.find('"') + 1; i + 1 < text.size(); ++i) {
    if (text[i] == '"') continue;
    char c = text[i];
    if (c == '\\') {
      c = text[++i];
      if (std::isdigit(static_cast<unsigned char>(c)) != 0) {
        c = static_cast<char>(std::stoi(text.substr(i, 3), nullptr, 8));
        i += 2;
      } else if (const std::size_t letter = letters.find(c); letter != std::string_view::npos) {
        c = controls[letter];
      }
    }
    characters.push_back(static_cast<unsigned char>(c));
  }
  return characters;
}

}  // namespace fpcc::c
