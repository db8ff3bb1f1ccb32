// The notation of Felty's paper, which the disassembler prints too.
#include "producer/assembler/instruction_syntax.hpp"

#include <algorithm>
#include <array>

#include "consumer/error.hpp"

namespace fpcc::assembly {
namespace {

constexpr std::int64_t max_displacement = std::int64_t{1} << 32;
constexpr const char* use_a_register = "put it in a register with MOV";

// The machine has only > and <=. `mirror` tests the same with the operands exchanged, and
// `neighbour` does so against an immediate that is less by one.
struct SwappedBranch {
  std::string_view mnemonic;
  std::string_view symbol;
  Opcode mirror;
  Opcode neighbour;
};
constexpr std::array<SwappedBranch, 4> swapped_branches{
    {{"blt", "<", Opcode::bgt, Opcode::ble},
     {"bge", ">=", Opcode::ble, Opcode::bgt},
     {"blts", "<", Opcode::bgts, Opcode::bles},
     {"bges", ">=", Opcode::bles, Opcode::bgts}}};

class LineReader {
 public:
  LineReader(Cursor cursor, std::size_t statement, const Symbols& symbols, Imports& imports,
             std::vector<Item>& items)
      : cursor_(cursor),
        statement_(statement),
        symbols_(symbols),
        imports_(imports),
        items_(items) {}

  void read() {
    const Cursor start = cursor_;
    const std::string mnemonic = lower_case(cursor_.take());
    const auto* swapped = std::ranges::find(swapped_branches, mnemonic, &SwappedBranch::mnemonic);
    if (const Operation* row = find_operation(mnemonic)) {
      read_operands(*row);
    } else if (swapped != swapped_branches.end()) {
      read_swapped_branch(*swapped);
    } else if (mnemonic == "adrb") {
      read_byte_address();
    } else if (mnemonic == "ret") {
      emit({.opcode = Opcode::jmp, .b = return_register});
    } else if (mnemonic == "nop") {
      emit_immediate(Opcode::add, 0, 0, 0);
    } else if (mnemonic == ".word") {
      do {
        items_.push_back({read_sized_constant(cursor_, symbols_, 4), {}, statement_});
      } while (cursor_.accept(","));
    } else {
      start.fail_expecting("an instruction, a directive or a label with its ':'");
    }
    cursor_.expect_end();
  }

 private:
  void emit(const Instruction& instruction, const std::optional<Target>& target = {}) {
    const std::optional<Word> word = encode(instruction);
    if (!word) throw Error(Failure::internal, "the assembler made an instruction with no encoding");
    items_.push_back({*word, target, statement_});
  }

  void emit_immediate(Opcode opcode, std::uint8_t a, std::uint8_t b, std::int64_t number) {
    emit({opcode, a, b, 0, true, static_cast<std::int32_t>(number)});
  }

  std::int32_t read_immediate(Form form, const std::string& advice, int loosest = 1) {
    const Cursor start = cursor_;
    const std::int64_t value = read_constant(cursor_, symbols_, loosest);
    const NumberRange range = number_range(form);
    require_range(start, value, range.lowest, range.highest, "this immediate", advice);
    return static_cast<std::int32_t>(value);
  }

  std::uint8_t read_destination() {
    const std::uint8_t destination = cursor_.take_register();
    cursor_.expect(":=");
    return destination;
  }

  void expect_symbol(std::string_view symbol) {
    if (symbol != "=" || !cursor_.accept("==")) cursor_.expect(symbol);
  }

  [[nodiscard]] bool at_known_label() const { return symbols_.labels.contains(cursor_.peek()); }

  // target := label [('+' | '-') constant] | address
  Target read_target() {
    const Cursor start = cursor_;
    Target target{.place = start.place()};
    if (cursor_.at_end() || cursor_.at_register()) cursor_.fail_expecting("a label");
    if (const auto found = symbols_.externs.find(cursor_.peek()); found != symbols_.externs.end()) {
      cursor_.take();
      target.displacement = found->second;
      return target;
    }
    if (at_known_label()) {
      target.label = symbols_.labels.at(cursor_.take());
      if (cursor_.peek() != "+" && cursor_.peek() != "-") return target;
    }
    const std::int64_t number = read_constant(cursor_, symbols_, precedence("+"));
    require_range(start, number, -max_displacement, max_displacement, "this number");
    target.displacement = target.label ? number : number - std::int64_t{image_start / 4};
    return target;
  }

  void read_operands(const Operation& row) {
    Instruction instruction{.opcode = row.opcode};
    switch (row.form) {
      case Form::compute: return read_computation(row);
      case Form::branch: return read_branch(row);
      case Form::constant: return read_move();
      case Form::call:
      case Form::call_register: return read_call();
      case Form::jump:
      case Form::jump_register:
        if (!cursor_.at_register()) return emit({.opcode = Opcode::br}, read_target());
        return emit({.opcode = Opcode::jmp, .b = cursor_.take_register()});
      case Form::address:
        instruction.a = read_destination();
        return emit(instruction, read_target());
      case Form::load:
        instruction.a = read_destination();
        read_memory(row, instruction);
        break;
      case Form::store:
        read_memory(row, instruction);
        cursor_.expect(":=");
        instruction.a = cursor_.take_register();
        break;
      case Form::numbered:
        if (row.opcode == Opcode::host)
          instruction.number = read_import();
        else if (!cursor_.at_end())
          instruction.number = read_immediate(row.form, "");
        break;
      case Form::illegal: break;
    }
    emit(instruction);
  }

  // computation := register ':=' ['('] register symbol (register | constant) [')']
  void read_computation(const Operation& row) {
    Instruction instruction{.opcode = row.opcode, .a = read_destination()};
    const bool in_parentheses = cursor_.accept("(");
    instruction.b = cursor_.take_register();
    expect_symbol(row.symbol);
    instruction.immediate = !cursor_.at_register();
    if (instruction.immediate) {
      // `r1 - 2 + 3` must not subtract 5.
      const int loosest = precedence(row.symbol) + (row.symbol == "+" ? 0 : 1);
      instruction.number = read_immediate(row.form, use_a_register, loosest);
      if (precedence(cursor_.peek()) > 0) cursor_.fail("put the whole immediate in parentheses");
    } else {
      instruction.c = cursor_.take_register();
    }
    if (in_parentheses) cursor_.expect(")");
    emit(instruction);
  }

  // memory := 'm' '(' register [('+' | '-') constant | '+' [scale '*'] register] ')'
  void read_memory(const Operation& row, Instruction& instruction) {
    if (!cursor_.accept("m") && !cursor_.accept("M")) cursor_.fail_expecting("m(...)");
    cursor_.expect("(");
    instruction.b = cursor_.take_register();
    const Cursor index = cursor_.next();
    const bool is_scaled = index.next().peek() == "*" && index.next().next().at_register();
    instruction.immediate = cursor_.peek() != "+" || !(is_scaled || index.at_register());
    if (!instruction.immediate) {
      const std::string scale = std::to_string(row.scale);
      if ((is_scaled ? index.peek() : "1") != scale)
        index.fail(std::string(row.mnemonic) + " scales its index by " + scale + ": write " +
                   scale + "*rN");
      cursor_ = is_scaled ? index.next().next() : index;
      instruction.c = cursor_.take_register();
    } else if (cursor_.peek() == "+" || cursor_.peek() == "-") {
      instruction.number = read_immediate(row.form, use_a_register, precedence("+"));
    }
    cursor_.expect(")");
  }

  // test := '(' register symbol (register | constant) ')'
  Instruction read_test(std::string_view symbol, std::int64_t highest) {
    cursor_.expect("(");
    Instruction test{.a = cursor_.take_register()};
    expect_symbol(symbol);
    test.immediate = !cursor_.at_register();
    if (test.immediate) {
      const Cursor start = cursor_;
      const std::int64_t value = read_constant(cursor_, symbols_);
      require_range(start, value, 0, highest, "this immediate", use_a_register);
      test.b = static_cast<std::uint8_t>(value);
    } else {
      test.b = cursor_.take_register();
    }
    cursor_.expect(")");
    return test;
  }

  void read_branch(const Operation& row) {
    Instruction test = read_test(row.symbol, register_count - 1);
    test.opcode = row.opcode;
    emit(test, read_target());
  }

  void read_swapped_branch(const SwappedBranch& branch) {
    Instruction test = read_test(branch.symbol, register_count);
    const Target target = read_target();
    if (!test.immediate) return emit({branch.mirror, test.b, test.a}, target);
    if (test.b > 0) {
      --test.b;
    } else {
      // There is no immediate -1, so zero itself takes a branch of its own.
      const Target next{Label{.position = statement_ + 1}, 0, target.place};
      emit({Opcode::beq, test.a, 0, 0, true}, branch.symbol == "<" ? next : target);
    }
    test.opcode = branch.neighbour;
    emit(test, target);
  }

  // move := register ':=' (register | target | constant)
  void read_move() {
    const std::uint8_t a = read_destination();
    if (cursor_.at_register()) return emit_immediate(Opcode::add, a, cursor_.take_register(), 0);
    if (at_known_label()) return emit({Opcode::adr, a}, read_target());
    const Word value = read_sized_constant(cursor_, symbols_, 4);
    const bool is_wide = value > static_cast<Word>(number_range(Form::constant).highest);
    emit({Opcode::mov, a, 0, 0, false,
          static_cast<std::int32_t>(is_wide ? value % 0x10000 : value)});
    if (is_wide) emit_immediate(Opcode::high, a, a, value >> 16);
  }

  // byte_address := register ':=' label ['+' constant]
  void read_byte_address() {
    const std::uint8_t a = read_destination();
    if (!at_known_label()) cursor_.fail_expecting("a label that is defined");
    const Place place = cursor_.place();
    emit({Opcode::adr, a}, Target{symbols_.labels.at(cursor_.take()), 0, place});
    emit_immediate(Opcode::mul, a, a, 4);
    if (cursor_.accept("+"))
      emit_immediate(Opcode::add, a, a, read_immediate(Form::compute, "", precedence("+")));
  }

  // call := [register ','] (register | target)
  void read_call() {
    std::uint8_t link = return_register;
    if (cursor_.next().peek() == ",") {
      link = cursor_.take_register();
      cursor_.take();
    }
    if (cursor_.at_register()) return emit({Opcode::callr, link, cursor_.take_register()});
    emit({Opcode::call, link}, read_target());
  }

  // import := name | constant
  std::int32_t read_import() {
    const std::string name(cursor_.peek());
    std::vector<Signature>& used = imports_.used;
    auto found = std::ranges::find(used, name, &Signature::name);
    if (found == used.end()) {
      const auto offer = std::ranges::find(imports_.offered, name, &Signature::name);
      if (offer == imports_.offered.end()) {
        if (!cursor_.at_name() || symbols_.constants.contains(name))
          return read_immediate(Form::numbered, "");
        cursor_.fail("no host function '" + name +
                     "' is imported or in the policy; name a policy that has it with --policy");
      }
      found = used.insert(used.end(), *offer);
    }
    const std::int64_t index = found - used.begin();
    require_range(cursor_, index, 0, number_range(Form::numbered).highest, "the import's number");
    cursor_.take();
    return static_cast<std::int32_t>(index);
  }

  Cursor cursor_;
  std::size_t statement_;
  const Symbols& symbols_;
  Imports& imports_;
  std::vector<Item>& items_;
};

}  // namespace

void read_instruction(Cursor cursor, std::size_t statement, const Symbols& symbols,
                      Imports& imports, std::vector<Item>& items) {
  LineReader(cursor, statement, symbols, imports, items).read();
}

}  // namespace fpcc::assembly
