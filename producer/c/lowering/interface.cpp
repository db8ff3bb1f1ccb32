// Makes a signature from a function's type and its contract.
#include "producer/c/lowering/interface.hpp"

#include <algorithm>
#include <numeric>

#include "producer/c/lowering/lowerer.hpp"

namespace fpcc::c {
namespace {

bool collect_leaves(Types& types, const Field& whole, std::size_t limit,
                    std::vector<Field>& found) {
  const Type& type = *whole.type;
  const auto collect = [&](const std::string& suffix, const Type* part, Word offset) {
    return collect_leaves(types, {whole.name + suffix, part, whole.offset + offset}, limit, found);
  };
  if (type.is_wide())
    return collect(".low", types.integer(4, false), 0) &&
           collect(".high", types.integer(4, type.is_signed), 4);
  if (type.is_scalar()) found.push_back(whole);
  if (type.kind == Type::array)
    for (Word offset = 0; offset < type.size; offset += type.target->size)
      if (!collect('[' + std::to_string(offset / type.target->size) + ']', type.target, offset))
        return false;
  Word end = 0;
  const auto pad_to = [&](Word offset, bool holds_bits) {
    for (; end < offset && found.size() <= limit; ++end)
      found.push_back({holds_bits ? whole.name + ".byte" + std::to_string(end) : "",
                       types.integer(1, false), whole.offset + end});
  };
  for (const Field& field : type.fields) {
    pad_to(field.offset, false);
    if (field.bits != 0) pad_to(field.offset + field.size(), true);
    if (field.bits == 0 && !collect('.' + field.name, field.type, field.offset)) return false;
    end = std::max(end, field.offset + field.size());
  }
  if (type.kind == Type::record) pad_to(type.size, false);
  return found.size() <= limit;
}

class InterfaceMaker {
 public:
  InterfaceMaker(Lowering& lowering, const Definition& definition, Interface& interface,
                 bool is_called)
      : lowering_(lowering),
        unit_(lowering.unit),
        definition_(definition),
        interface_(interface),
        signature_(interface.signature),
        is_called_(is_called),
        specification_(lowering.theory, bindings(false)) {}

  void run() {
    signature_.name = definition_.name;
    add(interface_.outputs, the_result, "result", *definition_.result);
    for (std::size_t i = 0; i < definition_.parameters.size(); ++i) {
      const Variable& parameter = *definition_.parameters[i];
      const bool is_borrowed = interface_.borrowed.contains(i);
      add(interface_.inputs, i,
          parameter.name.empty() ? "unnamed" + std::to_string(i + 1) : parameter.name,
          is_borrowed ? *parameter.type->target : *parameter.type);
      if (is_borrowed && !parameter.type->is_target_const)
        add(interface_.outputs, i, parameter.name + ".after", *parameter.type->target);
    }
    for (const Passed& output : interface_.outputs) describe(signature_.results, output.part);
    for (const Passed& input : interface_.inputs) {
      Parameter& described = describe(signature_.parameters, input.part);
      if (input.part.type->kind == Type::boolean) require(at_most(word(described.reg), number(1)));
    }
    for (const Passed& input : interface_.inputs)
      if (interface_.is_inferred && input.part.type->kind == Type::pointer)
        add_hidden_buffer(input.part.name);
    read_contract();
    if (const std::optional<Term>& measure = definition_.contract.measure) {
      interface_.measure = normalised(specification_.expression(measure->operands[0]));
      check_visible(*interface_.measure, measure->location, false);
    }
    for (const Term& frame : definition_.contract.frames) read_frame(frame);
    if (is_called_ && definition_.is_modular && definition_.body != nullptr &&
        interface_.frames.empty())
      for (std::size_t i = 0; i < interface_.inputs.size(); ++i)
        if (std::exchange(signature_.parameters[i].is_writable, false))
          interface_.writable_if_written.insert(i);
  }

 private:
  Bindings bindings(bool is_for_host) {
    return {.value =
                [this](const Term& term) {
                  return term.type->is_scalar() ? value_of(term, 0, *term.type) : std::nullopt;
                },
            .address = [this](const Term& term) { return address_of(term); },
            .member = [this](const Term& whole, Word offset,
                             const Type& type) { return value_of(whole, offset, type); },
            .is_for_host = is_for_host};
  }

  // The buffer parameter that an address is made from, or null.
  [[nodiscard]] const Parameter* buffer_of(const Formula& address) const {
    for (const auto& [term, factor] : Sum(address).terms)
      for (const Parameter& each : signature_.parameters)
        if (each.kind == Parameter::buffer && term == word(each.reg)) return &each;
    return nullptr;
  }

  // A caller sees a buffer that is not listed as read-only. Of any other, the rest is unchanged.
  // Only a function's buffers may overlap; a host's do not.
  void read_frame(const Term& clause) {
    const Assignable& frame =
        interface_.frames.emplace_back(assignable_by(clause, specification_.at("Pre")));
    for (const Formula& part : {frame.when, packed(frame.ranges)})
      check_visible(part, clause.location, false);
    for (std::size_t i = 0; i < interface_.inputs.size(); ++i) {
      Parameter& buffer = signature_.parameters[i];
      if (!buffer.is_writable) continue;
      std::vector<ByteRange> ranges;
      bool is_listed = false;
      for (const ByteRange& range : frame.ranges) {
        const Parameter* owner = buffer_of(range.low);
        const bool is_own = owner == nullptr ? !mentions_statics(range.low) : owner == &buffer;
        is_listed |= is_own;
        if (is_own || is_called_) ranges.push_back(range);
      }
      if (is_called_ && !is_listed && frame.when == always()) {
        buffer.is_writable = false;
        continue;
      }
      const Formula length = contains(buffer.detail, Formula::element)
                                 ? Formula{Formula::earlier, 0, {buffer.detail}}
                                 : buffer.detail;
      std::set<Word> widths{buffer.size};
      if (is_called_) widths.merge(widths_in(*interface_.inputs[i].part.type->target));
      for (const Word width : widths) {
        if (width > buffer.size) continue;
        const Formula kept = with_signature_binders(either(
            negation(frame.when),
            unchanged_outside(word(buffer.reg), normalised(times(number(buffer.size), length)),
                              width, ranges, 0)));
        interface_.unassigned = both(std::move(interface_.unassigned), kept);
        signature_.postcondition = both(std::move(signature_.postcondition), kept);
      }
    }
  }

  [[noreturn]] void refuse_size() const {
    unit_.sources.fail(definition_.location, "the parameters or the result of " +
                                                 quoted(definition_.name) + " need more than " +
                                                 std::to_string(max_passed_words) + " registers");
  }

  void add(std::vector<Passed>& list, std::size_t parameter, const std::string& name,
           const Type& type) {
    std::optional<std::vector<Field>> leaves = leaves_of(unit_.types, type, 4 * max_passed_words);
    if (!leaves) refuse_size();
    for (Field& leaf : *leaves) {
      if (leaf.name.empty()) continue;
      leaf.name.replace(0, 1, name);
      list.push_back({parameter, std::move(leaf)});
    }
  }

  Parameter& describe(std::vector<Parameter>& list, const Field& part) const {
    if (list.size() == max_passed_words) refuse_size();
    return list.emplace_back(Parameter{Parameter::scalar, part.name, argument_register(list.size()),
                                       part.type->size, part.type->is_signed});
  }

  void add_hidden_buffer(const std::string& name) {
    Parameter& start =
        describe(signature_.parameters, {name + ".start", unit_.types.integer(1, false)});
    start.kind = Parameter::buffer;
    start.detail = word(argument_register(signature_.parameters.size()));
    describe(signature_.parameters, {name + ".size", unit_.types.integer(4, false)});
  }

  [[nodiscard]] std::optional<Formula> value_of(const Term& whole, Word offset,
                                                const Type& type) const {
    const bool is_result = whole.kind == Term::result;
    const std::vector<Passed>& list = is_result ? interface_.outputs : interface_.inputs;
    const auto slot = [&](std::size_t i) {
      return word((is_result ? result_slots : 0) + argument_register(i));
    };
    for (std::size_t i = 0; i < list.size(); ++i)
      if (list[i].part.offset == offset &&
          (is_result || definition_.parameters[list[i].parameter] == whole.variable))
        return scalar_formula(type, slot(i), slot(i + 1));
    return std::nullopt;
  }

  Formula address_of(const Term& term) {
    const Variable& variable = *term.variable;
    if (!variable.is_static)
      unit_.sources.fail(term.location,
                         "in a contract, the address of a parameter, or an array inside one, is "
                         "not supported");
    const ObjectId object = lowering_.static_object(variable);
    // The code must read it from memory too.
    if (!variable.never_changes()) lowering_.module.objects[object].is_writable = true;
    return word(static_slot(object));
  }

  // The name of a static whose address the formula needs, if there is one.
  [[nodiscard]] std::optional<std::string> static_named_in(const Formula& formula) const {
    std::optional<std::string> name;
    for_each_slot(formula, [&](Value slot) {
      if (const std::optional<ObjectId> object = static_in(slot))
        name = quoted(lowering_.module.objects[*object].name);
    });
    return name;
  }

  // Only this module can see its statics.
  void check_visible(const Formula& formula, Location where, bool is_required) const {
    const std::optional<std::string> name = static_named_in(formula);
    if (name && definition_.body == nullptr)
      unit_.sources.fail(where, "the contract of an import cannot name " + *name +
                                    ", which the other module does not see");
    if (name && is_required && definition_.is_entry)
      throw Error(
          Failure::rejected,
          unit_.sources.report(
              where, "a host could not decide this `requires`, since it cannot read " + *name +
                         " in the module's memory; test that in the code, or make " +
                         quoted(definition_.name) + " `static`"));
  }

  void require(const Formula& condition) {
    signature_.precondition =
        both(std::move(signature_.precondition), with_signature_binders(normalised(condition)));
  }

  // Hosts see a buffer as an array of numbers, so one of structs is an array of their largest unit.
  void make_buffer(std::size_t input, const Formula& bytes, bool is_writable) {
    const Type& pointer = *interface_.inputs[input].part.type;
    const Type* element = pointer.target;
    while (element->kind == Type::array) element = element->target;
    Sum length(bytes);
    std::int64_t size = std::gcd(std::min<Word>(element->alignment, 4), length.constant);
    for (const auto& [term, factor] : length.terms) size = std::gcd(size, factor);
    for (auto& [term, factor] : length.terms) factor /= size;
    length.constant /= size;
    Parameter& buffer = signature_.parameters[input];
    buffer = {Parameter::buffer,
              buffer.name,
              buffer.reg,
              static_cast<Word>(size),
              element->is_signed && element->size == size,
              is_writable && !pointer.is_target_const,
              length.formula()};
  }

  // Of two lengths, the greater counts.
  void read_validity(const Validity& validity, bool is_writable, Location where) {
    for (const Formula& part : {validity.bytes, validity.starts_inside})
      check_visible(part, where, true);
    if (validity.start.kind == Formula::slot && mentions_statics(validity.start))
      return check_static(validity, is_writable, where);
    std::size_t input = 0;
    while (input < interface_.inputs.size() && validity.start != word(argument_register(input)))
      ++input;
    if (input == interface_.inputs.size() || !is_pointer(interface_.inputs[input].part.type))
      unit_.sources.fail(validity.pointer->location,
                         "only a parameter can be given a buffer with `\\valid`, and not a pointer "
                         "that is read from memory");
    Parameter& buffer = signature_.parameters[input];
    const Parameter before = buffer;
    make_buffer(input, validity.bytes, is_writable || before.is_writable);
    require(validity.starts_inside);
    if (before.kind != Parameter::buffer) return;
    const Formula old_bytes = normalised(times(number(before.size), before.detail));
    const Sum gain(minus(validity.bytes, old_bytes));
    if (gain.terms.empty()) {
      if (gain.constant < 0) make_buffer(input, old_bytes, buffer.is_writable);
    } else if (before.size == buffer.size) {
      buffer.detail = {
          Formula::choice, 0, {before.detail, buffer.detail, buffer.detail, before.detail}};
    } else {
      unit_.sources.fail(where, quoted(before.name) + " already has a buffer of another length");
    }
  }

  void check_static(const Validity& validity, bool is_writable, Location where) {
    const Object& object =
        lowering_.module.objects[*static_in(static_cast<Value>(validity.start.value))];
    const Formula fits = both(validity.starts_inside, at_most(validity.bytes, number(object.size)));
    if (is_writable && object.is_const)
      unit_.sources.fail(where, quoted(object.name) + " is read-only, so it is never `\\valid`");
    require(fits);
  }

  void read_contract() {
    const Specification at_call(lowering_.theory, bindings(definition_.is_entry));
    for (const Term& claim : definition_.contract.preconditions) {
      at_call.for_each_clause(
          claim, [&](const Specification& own, const Term& clause, Location where) {
            if (is_validity(clause))
              return read_validity(own.validity(clause), clause.kind == Term::valid, where);
            const Formula condition = normalised(own.condition(clause));
            check_visible(condition, where, true);
            require(condition);
          });
    }
    // No object ever goes away, so a signature has no need to say that one is still there.
    for (const Term& claim : definition_.contract.postconditions) {
      Formula whole = always();
      specification_.for_each_clause(
          claim, [&](const Specification& own, const Term& clause, Location) {
            if (!is_validity(clause))
              whole = both(std::move(whole), normalised(own.condition(clause)));
          });
      check_visible(whole, claim.location, false);
      signature_.postcondition =
          both(std::move(signature_.postcondition), with_signature_binders(std::move(whole)));
    }
    for (std::size_t i = 0; i < interface_.inputs.size() && !interface_.is_inferred; ++i)
      if (interface_.inputs[i].part.type->kind == Type::pointer &&
          signature_.parameters[i].kind != Parameter::buffer)
        make_buffer(i, number(0), true);
  }

  Lowering& lowering_;
  Unit& unit_;
  const Definition& definition_;
  Interface& interface_;
  Signature& signature_;
  bool is_called_;
  Specification specification_;
};

}  // namespace

std::optional<std::vector<Field>> leaves_of(Types& types, const Type& type, std::size_t limit) {
  std::vector<Field> found;
  if (!collect_leaves(types, {"*", &type}, limit, found)) return std::nullopt;
  return found;
}

Word argument_register(std::size_t index) {
  return static_cast<Word>(index < return_register ? index : index + 2);
}

std::set<Word> widths_in(const Type& type) {
  if (type.is_scalar()) return {std::min<Word>(type.size, 4)};
  if (type.kind == Type::array) return widths_in(*type.target);
  std::set<Word> widths;
  for (const Field& field : type.fields) widths.merge(widths_in(*field.type));
  return widths;
}

Assignable assignable_by(const Term& clause, const Specification& at_call) {
  Assignable frame{normalised(at_call.condition(clause.operands[0])), {}};
  for (const Term& place : std::span(clause.operands).subspan(1))
    if (!is_automatic(place)) frame.ranges.push_back(at_call.bytes_of(place));
  return frame;
}

Interface interface_of(Lowering& lowering, const Definition& definition, bool is_inferred,
                       std::set<std::size_t> borrowed, bool is_called) {
  Interface interface { .is_inferred = is_inferred, .borrowed = std::move(borrowed) };
  InterfaceMaker(lowering, definition, interface, is_called).run();
  return interface;
}

}  // namespace fpcc::c
