// Reads JSON through nlohmann's event parser, which builds no tree.
#include "consumer/sandbox/json.hpp"

#include <limits>
#include <nlohmann/json.hpp>

#include "consumer/error.hpp"

namespace fpcc {
namespace {

using Json = nlohmann::json;

// Refuses every event; each reader accepts the few that it wants.
class Events : public nlohmann::json_sax<Json> {
 public:
  explicit Events(std::string expected) : expected_(std::move(expected)) {}
  void parse(std::string_view text) { Json::sax_parse(text, static_cast<json_sax*>(this)); }

  bool null() override { refuse("null"); }
  bool boolean(bool flag) override { refuse(flag ? "true" : "false"); }
  bool number_integer(std::int64_t number) override { refuse(std::to_string(number)); }
  bool number_unsigned(std::uint64_t number) override {
    if (!std::in_range<std::int64_t>(number)) refuse(std::to_string(number));
    return number_integer(static_cast<std::int64_t>(number));
  }
  bool number_float(double /*number*/, const std::string& written) override { refuse(written); }
  bool string(std::string& /*text*/) override { refuse("a string"); }
  bool binary(binary_t& /*bytes*/) override { refuse("binary data"); }
  bool start_object(std::size_t /*size*/) override { refuse("an object"); }
  bool key(std::string& /*name*/) override { refuse("an object"); }
  bool end_object() override { refuse("an object"); }
  bool start_array(std::size_t /*size*/) override { refuse("an array"); }
  bool end_array() override { return true; }
  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const Json::exception& /*error*/) override {
    refuse("text that is not JSON at character " + std::to_string(position));
  }

 protected:
  [[noreturn]] void refuse(const std::string& found) const {
    throw Error(Failure::unusable, "expected " + expected_ + ", found " + found);
  }

 private:
  std::string expected_;
};

struct IntegerEvents : Events {
  IntegerEvents() : Events("an integer") {}
  bool number_integer(std::int64_t number) override {
    integer = number;
    return true;
  }
  std::int64_t integer = 0;
};

struct ValueEvents : Events {
  ValueEvents() : Events("arrays, null and numbers from 0 to 4294967295") {}
  bool null() override {
    value.add_null();
    return true;
  }
  bool number_integer(std::int64_t number) override {
    if (!std::in_range<Word>(number)) refuse(std::to_string(number));
    value.add_number(static_cast<Word>(number));
    return true;
  }
  bool start_array(std::size_t /*size*/) override {
    value.open_array();
    return true;
  }
  bool end_array() override {
    value.close_array();
    return true;
  }
  Value value;
};

struct BufferEvents : Events {
  explicit BufferEvents(Word element_size)
      : Events("an array of " + std::to_string(8 * element_size) + "-bit integers" +
               (element_size == 1 ? " or a string in double quotes" : "")),
        size(element_size) {}
  bool start_array(std::size_t /*size*/) override {
    if (is_inside) refuse("an array inside it");
    is_inside = true;
    return true;
  }
  bool number_integer(std::int64_t number) override {
    const std::int64_t count = std::int64_t{1} << 8 * size;
    if (!is_inside || number < -count / 2 || number >= count) refuse(std::to_string(number));
    for (Word i = 0; i < size; ++i) bytes += static_cast<char>(number >> 8 * i);
    return true;
  }
  bool string(std::string& text) override {
    if (is_inside || size != 1) refuse("a string");
    bytes = std::move(text);
    return true;
  }
  Word size;
  bool is_inside = false;
  std::string bytes;
};

}  // namespace

Value value_from_json(std::string_view text) {
  ValueEvents events;
  events.parse(text);
  return std::move(events.value);
}

std::int64_t integer_from_json(std::string_view text) {
  IntegerEvents events;
  events.parse(text);
  return events.integer;
}

std::string buffer_from_json(std::string_view text, const Parameter& buffer) {
  BufferEvents events(buffer.size);
  events.parse(text);
  return std::move(events.bytes);
}

std::string to_json(const Value& value) {
  std::string text;
  std::vector<std::size_t> ends;
  for (std::size_t i = 0; i < value.items().size(); ++i) {
    const Value::Item& item = value.items()[i];
    if (i > 0 && text.back() != '[') text += ',';
    if (item.kind == Value::Kind::array) {
      text += '[';
      ends.push_back(i + item.extent);
    } else {
      text += item.kind == Value::Kind::null ? "null" : std::to_string(item.number);
    }
    for (; !ends.empty() && ends.back() == i + 1; ends.pop_back()) text += ']';
  }
  return text;
}

std::string buffer_to_json(std::string_view bytes, const Parameter& buffer) {
  const std::int64_t count = std::int64_t{1} << 8 * buffer.size;
  std::string text = "[";
  for (; bytes.size() >= buffer.size; bytes.remove_prefix(buffer.size)) {
    std::int64_t number = 0;
    for (Word i = 0; i < buffer.size; ++i)
      number |= std::int64_t{static_cast<unsigned char>(bytes[i])} << 8 * i;
    if (text.size() > 1) text += ',';
    text += std::to_string(buffer.is_signed && number >= count / 2 ? number - count : number);
  }
  return text + "]";
}

std::string json_string(std::string_view text) {
  return Json(text).dump(-1, ' ', true, Json::error_handler_t::replace);
}

}  // namespace fpcc
