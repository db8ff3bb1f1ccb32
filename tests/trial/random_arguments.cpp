#include "tests/trial/random_arguments.hpp"

#include "consumer/boundary/evaluator.hpp"

namespace fpcc::test {

std::int64_t Random::between(std::int64_t low, std::int64_t high) {
  return low + static_cast<std::int64_t>(random_() % static_cast<std::uint64_t>(high - low + 1));
}

void RandomArguments::add_fields(Value& value, const ShapeLayout& layout, const WordType& type,
                                 const Variant& variant, int depth) {
  std::vector<std::size_t> written;
  for (std::size_t i = 0; i < variant.fields.size(); ++i)
    if (type.spelling == WordType::literal ||
        (!variant.fields[i].tag && (type.spelling != WordType::list || i != type.tail)))
      written.push_back(variant.fields[i].type);
  const bool is_array = type.spelling != WordType::list || written.size() > 1;
  if (is_array) value.open_array();
  for (const std::size_t inner : written) add_value(value, layout, inner, depth - 1);
  if (is_array) value.close_array();
}

void RandomArguments::add_value(Value& value, const ShapeLayout& layout, std::size_t index,
                                int depth) {
  const WordType& type = layout[index];
  if (type.variants.empty() || depth < -2 || one_in(50))
    return value.add_number(static_cast<Word>(between(0, 4)));
  if (type.spelling == WordType::list) {
    value.open_array();
    for (auto left = between(0, std::max(depth, 0)); left > 0; --left)
      add_fields(value, layout, type, type.variants[type.node], depth);
    value.close_array();
  } else if (type.spelling == WordType::compact) {
    if (type.empty && (depth <= 0 || one_in(3))) return value.add_null();
    add_fields(value, layout, type, type.variants[type.node], depth);
  } else if (const Variant variant = pick(type.variants); variant.fields.empty()) {
    value.add_number(variant.constant.value_or(between(0, UINT32_MAX)));
  } else {
    add_fields(value, layout, type, variant, depth);
  }
}

std::vector<Argument> RandomArguments::arguments(const PreparedEntry& entry,
                                                 std::span<std::uint8_t> area) {
  std::vector<Argument> made;
  for (std::size_t i = 0; i < entry.signature->parameters.size(); ++i) {
    const Parameter& parameter = entry.signature->parameters[i];
    if (parameter.kind == Parameter::scalar) {
      const ScalarRange range(parameter);
      made.emplace_back(one_in(6) ? pick<std::int64_t>({range.low, range.high}) + between(-1, 1)
                                  : between(parameter.is_signed ? -2 : 0, 5));
    } else if (parameter.kind == Parameter::buffer) {
      const auto rest = area.subspan(static_cast<std::size_t>(between(0, std::ssize(area))));
      const auto size = one_in(3) ? between(0, std::ssize(rest) + 1) : std::ssize(rest);
      made.emplace_back(std::span(rest.data(), static_cast<std::size_t>(size)));
      made.back().is_writable = !one_in(20);
    } else if (parameter.kind == Parameter::structured) {
      add_value(values_.emplace_back(), entry.layouts[i], 0, 3);
      made.emplace_back(values_.back());
    }
  }
  return made;
}

}  // namespace fpcc::test
