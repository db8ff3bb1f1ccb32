#include "consumer/reader/binary.hpp"

#include "consumer/reader/bytes.hpp"

namespace fpcc {
namespace {

constexpr std::size_t max_items = 4096;  // segments, entry points, imports or notes
constexpr std::size_t max_certificates = 8;
constexpr std::size_t max_formula_nodes = 100'000;  // in all signatures together

class Reader : public Bytes {
 public:
  using Bytes::Bytes;

  Binary binary() {
    if (left() < binary_magic.size() || take(binary_magic.size()) != binary_magic)
      fail("this is not an fpcc binary");
    version("format", binary_version);
    version("machine", machine_version);
    Binary result;
    result.module.segments = list(max_items, [&] { return segment(); });
    result.module.entries = list(max_items, [&] { return Entry{word(), signature()}; });
    result.module.imports = list(max_items, [&] { return signature(); });
    for (auto notes = number(max_items, "a count"); notes > 0; --notes) {
      const std::string key = name();
      result.module.notes[key] = text();
    }
    result.lemmas = text();
    result.certificates = list(max_certificates, [&] {
      return Certificate{name(), std::string(text())};
    });
    if (left() > 0) fail("there are bytes after the end");
    return result;
  }

 private:
  template <class Read>
  std::vector<std::invoke_result_t<Read>> list(std::size_t most, Read read) {
    std::vector<std::invoke_result_t<Read>> items;
    for (auto count = number(most, "a count"); count > 0; --count) items.push_back(read());
    return items;
  }

  void version(const std::string& of, Word supported) {
    if (const auto found = number(); found != supported)
      fail("it needs " + of + " version " + std::to_string(found) + ", and this fpcc has version " +
           std::to_string(supported));
  }
  Word word() { return static_cast<Word>(number(UINT32_MAX)); }
  bool flag() { return number(1, "a flag") == 1; }
  std::string name() { return std::string(text(max_name_bytes)); }

  Word fixed_word() {
    Word value = 0;
    for (Word shift = 0; shift < 32; shift += 8)
      value |= Word{static_cast<unsigned char>(take(1)[0])} << shift;
    return value;
  }

  Segment segment() {
    const auto region =
        static_cast<Region>(number(static_cast<Word>(Region::data), "a segment's kind"));
    return {region, word(), word(), list(max_binary_bytes, [&] { return fixed_word(); })};
  }

  Formula formula(std::size_t depth = 1) {
    if (depth > max_formula_depth) fail("a signature is nested too deeply");
    if (++formula_nodes_ > max_formula_nodes) fail("the signatures are too large");
    Formula result{
        static_cast<Formula::Kind>(number(formula_forms.size() - 1, "a formula's kind"))};
    if (formula_forms[result.kind].has_value) result.value = zigzag(number());
    while (result.operands.size() < formula_forms[result.kind].operands)
      result.operands.push_back(formula(depth + 1));
    return result;
  }

  std::vector<Parameter> parameters() {
    return list(register_count, [&] {
      const auto kind =
          static_cast<Parameter::Kind>(number(Parameter::label, "a parameter's kind"));
      return Parameter{kind, name(), word(), word(), flag(), flag(), formula()};
    });
  }

  Signature signature() {
    return {name(), parameters(), parameters(), formula(), formula(), word()};
  }

  std::size_t formula_nodes_ = 0;
};

}  // namespace

Binary read_binary(std::string_view bytes) {
  if (bytes.size() > max_binary_bytes)
    throw Error(Failure::malformed, "the binary exceeds the limit of 64 MiB");
  return Reader("binary", bytes).binary();
}

}  // namespace fpcc
