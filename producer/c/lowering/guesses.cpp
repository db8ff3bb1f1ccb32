// The templates from which the contract of a procedure is inferred, or completed.
#include "producer/c/lowering/lowerer.hpp"

namespace fpcc::c {
namespace {

struct Cursor {
  Formula at;
  Formula start;
  Formula end;
  const Type* type;

  [[nodiscard]] Formula after(Formula elements) const {
    return plus(at, times(number(type->stride()), std::move(elements)));
  }
  [[nodiscard]] bool matches(const Type& other) const { return type->stride() == other.stride(); }
};

class Guesser {
 public:
  Guesser(const Interface& interface, const std::vector<std::int64_t>& limits) : limits_(limits) {
    const std::vector<Parameter>& parameters = interface.signature.parameters;
    std::size_t hidden = interface.inputs.size();
    for (std::size_t i = 0; i < interface.inputs.size(); ++i) {
      const Type* type = interface.inputs[i].part.type;
      const Formula value = reading(parameters[i].reg, type->is_signed);
      if (type->kind != Type::pointer) {
        numbers_.push_back(value);
        continue;
      }
      const Parameter& buffer =
          parameters[interface.is_inferred ? std::exchange(hidden, hidden + 2) : i];
      cursors_.push_back({value, word(buffer.reg),
                          plus(word(buffer.reg), times(number(buffer.size), buffer.detail)), type});
    }
  }

  std::vector<Formula> preconditions() {
    for (const Formula& x : numbers_) {
      bound(x);
      for (const Formula& y : numbers_)
        for (const std::int64_t gap : {-1, 0, 1}) guess(at_most(plus(x, number(gap)), y));
    }
    for (const Cursor& p : cursors_) {
      guess(at_most(p.start, p.at));
      guess(either(same(p.at, number(0)),
                   both(at_most(p.start, p.at), at_most(p.after(number(1)), p.end))));
      for (const std::int64_t count : {0, 1}) guess(at_most(p.after(number(count)), p.end));
      for (const std::int64_t count : limits_) guess(at_most(p.after(number(count)), p.end));
      for (std::size_t i = 0; i < numbers_.size(); ++i) fit(p, i);
      for (const Cursor& q : cursors_)
        if (&p != &q && p.matches(*q.type)) relate(p, q.at, never());
    }
    return std::move(found_);
  }

  std::vector<Formula> postconditions(const Interface& interface) {
    for (std::size_t i = 0; i < interface.outputs.size(); ++i) {
      const Type& type = *interface.outputs[i].part.type;
      const Formula result =
          reading(result_slots + interface.signature.results[i].reg, type.is_signed);
      if (type.kind == Type::pointer) {
        for (const Cursor& p : cursors_)
          for (const Formula& failed : {never(), same(result, number(0))})
            if (p.matches(type)) relate(p, result, failed);
        continue;
      }
      bound(result);
      for (const Formula& x : numbers_) {
        for (const std::int64_t gap : {0, 1}) {
          guess(at_most(plus(result, number(gap)), x));
          guess(at_most(plus(x, number(gap)), result));
          if (type.is_signed)
            guess(either(less(result, number(0)), at_most(plus(x, number(gap)), result)));
        }
      }
    }
    return std::move(found_);
  }

 private:
  void guess(const Formula& claim) {
    Formula plain = normalised(claim);
    if (plain != always() && plain != never() && std::ranges::find(found_, plain) == found_.end())
      found_.push_back(std::move(plain));
  }

  void bound(const Formula& x) {
    for (const std::int64_t least : {-1, 0, 1}) guess(at_most(number(least), x));
    for (const std::int64_t limit : limits_)
      for (const std::int64_t gap : {0, 1}) guess(at_most(x, number(limit - gap)));
  }

  // That number `i` counts or indexes the elements, alone or with an earlier number.
  void fit(const Cursor& p, std::size_t i) {
    guess(at_most(p.after(numbers_[i]), p.end));
    guess(at_most(p.after(plus(numbers_[i], number(1))), p.end));
    for (std::size_t j = 0; j <= i; ++j) {
      guess(at_most(p.after(plus(numbers_[i], numbers_[j])), p.end));
      guess(at_most(p.after(times(numbers_[i], numbers_[j])), p.end));
    }
  }

  // That another pointer is a cursor in the same array, unless `excuse` holds.
  void relate(const Cursor& p, const Formula& other, const Formula& excuse) {
    const Formula stride = number(p.type->stride());
    for (const Formula& claim : {at_most(p.at, other), at_most(p.after(number(1)), other),
                                 at_most(other, p.at), at_most(plus(other, stride), p.at),
                                 at_most(other, p.end), at_most(plus(other, stride), p.end)})
      guess(either(excuse, claim));
    if (stride.value > 1)
      guess(either(excuse,
                   same(combined(Formula::remainder, minus(other, p.at), stride), number(0))));
  }

  const std::vector<std::int64_t>& limits_;
  std::vector<Formula> numbers_;
  std::vector<Cursor> cursors_;
  std::vector<Formula> found_;
};

ByteRange bytes_of(const Parameter& buffer) {
  return {word(buffer.reg), plus(word(buffer.reg), times(number(buffer.size), buffer.detail))};
}

Formula in_step(const Formula& a, const Formula& b, Word size) {
  return size == 1 ? always()
                   : same(combined(Formula::remainder, minus(a, b), number(size)), number(0));
}

bool mentions(const Formula& claim, Word reg) {
  bool is_found = false;
  for_each_slot(claim, [&](Value slot) { is_found |= slot == reg; });
  return is_found;
}

// That an element of the one buffer and an element of the other are the same, or share no byte.
Formula guess_overlap(const Interface& interface, std::size_t first, std::size_t second) {
  const Parameter& a = interface.signature.parameters[first];
  const Parameter& b = interface.signature.parameters[second];
  const Word size = interface.inputs[first].part.type->stride();
  const auto relates_them = [&](const Formula& claim) {
    return mentions(claim, a.reg) && mentions(claim, b.reg) && !contains(claim, Formula::element);
  };
  if (size == 1 || size != interface.inputs[second].part.type->stride() ||
      std::ranges::any_of(conjuncts(interface.signature.precondition), relates_them))
    return always();
  const bool are_single = a.detail == number(size / a.size) && b.detail == number(size / b.size);
  return normalised(either(
      are_apart(bytes_of(a), bytes_of(b)),
      are_single ? same(word(a.reg), word(b.reg)) : in_step(word(a.reg), word(b.reg), size)));
}

}  // namespace

std::vector<Formula> guess_placements(const Interface& interface, Lowering& lowering, bool calls) {
  std::vector<Formula> found;
  const std::vector<ObjectId> statics = lowering.changing_statics();
  const std::vector<Parameter>& parameters = interface.signature.parameters;
  const auto has_bytes = [](const Parameter& each) {
    return each.kind == Parameter::buffer && each.detail != number(0);
  };
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const Parameter& buffer = parameters[i];
    if (!has_bytes(buffer)) continue;
    const ByteRange bytes = bytes_of(buffer);
    // Any call may change the image, unless its contract says otherwise.
    const Formula outside = either(at_most(bytes.high, number(image_start)),
                                   at_most(number(arguments_start), bytes.low));
    Formula in_a_static = never();
    for (const ObjectId id : statics) {
      const Formula start = word(static_slot(id));
      const Object& object = lowering.module.objects[id];
      if (object.widths.contains(buffer.size))
        in_a_static = either(std::move(in_a_static),
                             both(lies_in(bytes, {start, plus(start, number(object.size))}),
                                  in_step(bytes.low, start, buffer.size)));
    }
    if (calls || !statics.empty()) found.push_back(normalised(outside));
    if (calls && in_a_static != never()) found.push_back(normalised(either(outside, in_a_static)));
    for (std::size_t j = 0; j < i && i < interface.inputs.size(); ++j)
      if (has_bytes(parameters[j])) found.push_back(guess_overlap(interface, i, j));
  }
  std::erase(found, always());
  return found;
}

std::vector<Formula> guess_kept_statics(const Interface& interface, Lowering& lowering) {
  std::vector<Assignable> frames = interface.frames;
  if (frames.empty()) {
    frames.push_back({always(), {}});
    for (std::size_t i = 0; i < interface.signature.parameters.size(); ++i)
      if (const Parameter& each = interface.signature.parameters[i];
          each.kind == Parameter::buffer && !contains(each.detail, Formula::element) &&
          (interface.is_inferred || interface.writable_if_written.contains(i)))
        frames[0].ranges.push_back(bytes_of(each));
  }
  std::vector<Formula> found;
  for (const ObjectId id : lowering.changing_statics()) {
    const Object& object = lowering.module.objects[id];
    for (const auto& [when, ranges] : frames)
      for (const Word width : object.widths)
        found.push_back(with_signature_binders(either(
            negation(when),
            unchanged_outside(word(static_slot(id)), number(object.size), width, ranges, 0))));
  }
  std::erase(found, always());
  return found;
}

std::vector<Formula> guess_preconditions(const Interface& interface,
                                         const std::vector<std::int64_t>& limits) {
  return Guesser(interface, limits).preconditions();
}

std::vector<Formula> guess_postconditions(const Interface& interface,
                                          const std::vector<std::int64_t>& limits) {
  return Guesser(interface, limits).postconditions(interface);
}

}  // namespace fpcc::c
