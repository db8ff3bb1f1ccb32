// Unfolds a shape: unions become variants, and intersections merge the fields of their two sides.
#include "consumer/boundary/shape_layout.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <set>

#include "consumer/error.hpp"

namespace fpcc {
namespace {

constexpr std::size_t max_work = 200'000;
constexpr std::size_t max_variants = 256;  // each item of a value may be tried against them all
constexpr std::int64_t word_count = std::int64_t{1} << 32;

using Shapes = std::set<const Formula*>;  // their intersection

struct Demands {
  std::optional<Word> constant{};
  std::map<std::int64_t, Shapes> fields{};
};
using Alternatives = std::vector<Demands>;

[[noreturn]] void refuse(const std::string& cause) {
  throw Error(Failure::refused, "its type " + cause);
}

class Unfolder {
 public:
  ShapeLayout run(const Formula& shape) {
    resolve_selves(shape);
    type_of({body_of(&shape)});
    ShapeLayout layout;
    while (layout.size() < known_.size()) layout.push_back(unfold_type(*known_[layout.size()]));
    return layout;
  }

 private:
  void spend(std::size_t work) {
    work_ += work;
    if (work_ > max_work) refuse("has too many alternatives");
  }

  void resolve_selves(const Formula& shape) {
    spend(1);
    if (shape.kind < Formula::int_shape || shape.kind > Formula::self_shape)
      refuse("is not a shape");
    if (shape.value <= -word_count || shape.value >= word_count)
      refuse("has a number that is not a word");
    if (shape.kind == Formula::self_shape) {
      if (shape.value < 0 || shape.value >= std::ssize(enclosing_)) refuse("has an unbound name");
      binders_[&shape] = enclosing_.rbegin()[shape.value];
    }
    if (shape.kind == Formula::rec_shape) enclosing_.push_back(&shape);
    for (const Formula& operand : shape.operands) resolve_selves(operand);
    if (shape.kind == Formula::rec_shape) enclosing_.pop_back();
  }

  // Every constructor is monotone, so whatever has the body of a `rec` has the `rec` itself.
  const Formula* body_of(const Formula* shape) {
    for (std::size_t depth = 0;; ++depth) {
      check_guarded(depth);
      if (shape->kind == Formula::self_shape) shape = binders_.at(shape);
      if (shape->kind != Formula::rec_shape) return shape;
      shape = &shape->operands[0];
    }
  }

  static void check_guarded(std::size_t depth) {
    if (depth > 2 * max_formula_depth) refuse("recurs with no reference in between");
  }

  // The ways for a word w to make w + offset have the shape.
  Alternatives unfold(const Formula& written, std::int64_t offset, std::size_t depth) {
    spend(1);
    check_guarded(depth);
    const Formula& shape = *body_of(&written);
    const auto side = [&](std::size_t i) { return unfold(shape.operands[i], offset, depth + 1); };
    switch (shape.kind) {
      case Formula::con_shape:
        if (shape.value < offset || shape.value - offset >= word_count) return {};
        return {Demands{.constant = static_cast<Word>(shape.value - offset)}};
      case Formula::ref_shape:
        return {Demands{.fields = {{offset, {body_of(&shape.operands[0])}}}}};
      case Formula::offset_shape: return unfold(shape.operands[0], offset + shape.value, depth + 1);
      case Formula::union_shape: {
        Alternatives either = side(0);
        for (Demands& demands : side(1)) either.push_back(std::move(demands));
        return either;
      }
      case Formula::intersection_shape: return intersect(side(0), side(1));
      default: return {Demands{}};  // int_shape is all that is left
    }
  }

  Alternatives intersect(const Alternatives& firsts, const Alternatives& seconds) {
    Alternatives both;
    for (const Demands& first : firsts) {
      for (const Demands& second : seconds) {
        spend(1);
        if (first.constant && second.constant && first.constant != second.constant) continue;
        Demands merged{first.constant ? first.constant : second.constant};
        for (const Demands* part : {&first, &second}) {
          for (const auto& [offset, shapes] : part->fields) {
            spend(shapes.size());
            merged.fields[offset].insert(shapes.begin(), shapes.end());
          }
        }
        // A reference at a fixed address would be in the heap only by luck.
        if (!merged.constant || merged.fields.empty()) both.push_back(std::move(merged));
      }
    }
    return both;
  }

  std::size_t type_of(const Shapes& shapes) {
    const auto [found, is_new] = numbers_.try_emplace(shapes, known_.size());
    if (is_new) known_.push_back(&found->first);
    return found->second;
  }

  WordType unfold_type(const Shapes& shapes) {
    Alternatives alternatives{Demands{}};
    for (const Formula* shape : shapes)
      alternatives = intersect(alternatives, unfold(*shape, 0, 0));
    if (alternatives.size() > max_variants) refuse("has too many alternatives");
    WordType type;
    for (const Demands& demands : alternatives) {
      Variant variant{demands.constant};
      for (const auto& [offset, target] : demands.fields)
        variant.fields.push_back({offset, type_of(target)});
      type.variants.push_back(std::move(variant));
    }
    return type;
  }

  std::size_t work_ = 0;
  std::vector<const Formula*> enclosing_;
  std::map<const Formula*, const Formula*> binders_;
  std::map<Shapes, std::size_t> numbers_;
  std::vector<const Shapes*> known_;
};

void mark_tags(ShapeLayout& layout) {
  for (WordType& type : layout)
    for (Variant& variant : type.variants)
      for (Field& field : variant.fields)
        if (const auto& choices = layout[field.type].variants; choices.size() == 1)
          field.tag = choices[0].constant;
}

std::ptrdiff_t untagged_fields(const Variant& variant) {
  return std::ranges::count_if(variant.fields, [](const Field& field) { return !field.tag; });
}

void choose_spelling(WordType& type, std::size_t own_index) {
  if (type.variants.empty() || type.variants.size() > 2) return;
  const std::size_t node = untagged_fields(type.variants[0]) > 0 ? 0 : type.variants.size() - 1;
  if (untagged_fields(type.variants[node]) == 0) return;
  if (type.variants.size() == 2) {
    const Variant& other = type.variants[1 - node];
    if (untagged_fields(other) > 0 || (!other.constant && other.fields.empty())) return;
    type.empty = 1 - node;
  }
  type.node = node;
  type.spelling = WordType::compact;
  const std::vector<Field>& fields = type.variants[node].fields;
  if (!type.empty || untagged_fields(type.variants[node]) < 2 ||
      std::ranges::count(fields, own_index, &Field::type) != 1)
    return;
  type.spelling = WordType::list;
  type.tail =
      static_cast<std::size_t>(std::ranges::find(fields, own_index, &Field::type) - fields.begin());
}

}  // namespace

ShapeLayout lay_out(const Formula& shape) {
  ShapeLayout layout = Unfolder().run(shape);
  mark_tags(layout);
  for (std::size_t i = 0; i < layout.size(); ++i) choose_spelling(layout[i], i);
  return layout;
}

}  // namespace fpcc
