// Makes a signature from a function's type and its contract.
#include "producer/c/lowering/interface.hpp"

#include <algorithm>
#include <numeric>

namespace fpcc::c {
namespace {

constexpr std::size_t max_words = 26;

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
  InterfaceMaker(Unit& unit, const Definition& definition, Interface& interface)
      : unit_(unit),
        definition_(definition),
        interface_(interface),
        signature_(interface.signature),
        specification_(unit.sources, {[this](const Term& term) { return value_of(term); },
                                      [this](const Term& term) -> Formula {
                                        unit_.sources.fail(
                                            term.location,
                                            "a contract can name only parameters that are numbers "
                                            "or pointers, and what those point to");
                                      }}) {}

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
    if (const std::optional<Term>& measure = definition_.contract.measure)
      interface_.measure = normalised(specification_.expression(measure->operands[0]));
  }

  // A caller sees a buffer that is not listed as read-only. Of any other, the rest is unchanged.
  // Only a function's buffers may overlap; a host's do not.
  void read_frame(const Term& frame, bool is_called) {
    const Specification at_call = specification_.at("Pre");
    const Formula applies = normalised(at_call.condition(frame.operands[0]));
    for (std::size_t i = 0; i < interface_.inputs.size(); ++i) {
      Parameter& buffer = signature_.parameters[i];
      if (!buffer.is_writable) continue;
      std::vector<ByteRange> ranges;
      bool is_listed = false;
      for (const Term& place : std::span(frame.operands).subspan(1)) {
        const Variable* root = root_of(place);
        if (place.kind == Term::named ||
            (root != nullptr && (root->is_static || root->type->kind != Type::pointer)))
          continue;
        const bool is_own =
            root == nullptr || root == definition_.parameters[interface_.inputs[i].parameter];
        is_listed |= is_own;
        if (is_own || is_called) ranges.push_back(at_call.bytes_of(place));
      }
      if (is_called && !is_listed && applies == always()) {
        buffer.is_writable = false;
        continue;
      }
      const Formula length = contains(buffer.detail, Formula::element)
                                 ? Formula{Formula::earlier, 0, {buffer.detail}}
                                 : buffer.detail;
      const Formula kept = with_signature_binders(either(
          negation(applies), unchanged_outside(word(buffer.reg), times(number(buffer.size), length),
                                               buffer.size, ranges, 0)));
      interface_.unassigned = both(std::move(interface_.unassigned), kept);
      signature_.postcondition = both(std::move(signature_.postcondition), kept);
    }
  }

 private:
  [[noreturn]] void refuse_size() const {
    unit_.sources.fail(definition_.location, "the parameters or the result of " +
                                                 quoted(definition_.name) + " need more than " +
                                                 std::to_string(max_words) + " registers");
  }

  void add(std::vector<Passed>& list, std::size_t parameter, const std::string& name,
           const Type& type) {
    std::optional<std::vector<Field>> leaves = leaves_of(unit_.types, type, 4 * max_words);
    if (!leaves) refuse_size();
    for (Field& leaf : *leaves) {
      if (leaf.name.empty()) continue;
      leaf.name.replace(0, 1, name);
      list.push_back({parameter, std::move(leaf)});
    }
  }

  Parameter& describe(std::vector<Parameter>& list, const Field& part) const {
    if (list.size() == max_words) refuse_size();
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

  [[nodiscard]] std::optional<std::size_t> input_of(const Term& term) const {
    for (std::size_t i = 0; i < interface_.inputs.size(); ++i)
      if (term.kind == Term::named &&
          definition_.parameters[interface_.inputs[i].parameter] == term.variable)
        return i;
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Formula> value_of(const Term& term) const {
    if (term.kind == Term::result)
      return scalar_formula(*term.type, word(result_slots), word(result_slots + 1));
    const std::optional<std::size_t> input = input_of(term);
    if (!input) return std::nullopt;
    return scalar_formula(*term.type, word(argument_register(*input)),
                          word(argument_register(*input + 1)));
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

  void read_validity(const Term& clause) {
    const Validity validity = specification_.validity(clause);
    const std::optional<std::size_t> input = input_of(*validity.pointer);
    if (!input)
      unit_.sources.fail(validity.pointer->location,
                         "only a parameter can be given a buffer with `\\valid`");
    const Parameter before = signature_.parameters[*input];
    make_buffer(*input, validity.bytes, clause.kind == Term::valid || before.is_writable);
    if (before.kind == Parameter::buffer && before.detail != signature_.parameters[*input].detail)
      unit_.sources.fail(clause.location,
                         quoted(before.name) + " already has a buffer of another length");
    require(validity.starts_inside);
  }

  void read_contract() {
    for (const Term* clause : clauses_of(definition_.contract.preconditions)) {
      if (is_validity(*clause))
        read_validity(*clause);
      else
        require(specification_.condition(*clause));
    }
    for (const Term& clause : definition_.contract.postconditions)
      signature_.postcondition =
          both(std::move(signature_.postcondition),
               with_signature_binders(normalised(specification_.condition(clause))));
    for (std::size_t i = 0; i < interface_.inputs.size() && !interface_.is_inferred; ++i)
      if (interface_.inputs[i].part.type->kind == Type::pointer &&
          signature_.parameters[i].kind != Parameter::buffer)
        make_buffer(i, number(0), true);
  }

  Unit& unit_;
  const Definition& definition_;
  Interface& interface_;
  Signature& signature_;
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

Interface interface_of(Unit& unit, const Definition& definition, bool is_inferred,
                       std::set<std::size_t> borrowed, bool is_called) {
  Interface interface { .is_inferred = is_inferred, .borrowed = std::move(borrowed) };
  InterfaceMaker maker(unit, definition, interface);
  maker.run();
  for (const Term& frame : definition.contract.frames) maker.read_frame(frame, is_called);
  return interface;
}

}  // namespace fpcc::c
