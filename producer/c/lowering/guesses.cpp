// The templates from which the contract of a procedure is inferred.
#include "producer/c/lowering/interface.hpp"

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

}  // namespace

std::vector<Formula> guess_preconditions(const Interface& interface,
                                         const std::vector<std::int64_t>& limits) {
  return Guesser(interface, limits).preconditions();
}

std::vector<Formula> guess_postconditions(const Interface& interface,
                                          const std::vector<std::int64_t>& limits) {
  return Guesser(interface, limits).postconditions(interface);
}

}  // namespace fpcc::c
