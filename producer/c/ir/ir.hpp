// The compiler's intermediate form: static single assignment over 32-bit words, with the machine's
// operators, and with the source's proof obligations as instructions.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "machine/instruction.hpp"
#include "producer/c/syntax/sources.hpp"
#include "producer/inference/numeric/words.hpp"

namespace fpcc::c {

using inference::Interval;

// Each is a position in a list of the function or module.
using Value = std::uint32_t;
using BlockId = std::uint32_t;
using VariableId = std::uint32_t;
using ObjectId = std::uint32_t;
using ScopeId = std::uint32_t;
constexpr std::uint32_t none = ~std::uint32_t{0};

enum class Op : std::uint8_t {
  removed,
  alias,  // for its operand, until `tidy` has replaced its uses
  // These float: they belong to no block, and are available everywhere.
  constant,
  parameter,  // number `number` of the signature; it points into `object`, if that is set
  address,    // of `object`
  // These two float if they only add a small constant to an address.
  offset,  // a pointer plus `number` times an index, read as signed if `is_signed`
  narrow,  // the same pointer, whose object is now the `number` bytes that it points to
  compute,
  copy,  // opaque to folding, and a pointer to no object
  phi,   // with an operand for each predecessor, in their order
  get,   // of variable `number`; SSA construction removes these two
  set,
  object_start,  // of the object that a pointer belongs to; removed when bounds are made explicit
  object_size,
  // Of `width` bytes at the first operand. Selection adds `number`, or an index as a last operand.
  load,
  store,   // the second operand is the value
  peek,    // a load for a claim; with no width it stands for reading any part of the object
  call,    // of function `number`
  host,    // of import `number`
  result,  // number `number` of a call; a second operand is a pointer into the same object
  // In the claims of these four, slot v is the unsigned reading of value v.
  access,   // the claim is how many bytes from the operand must lie in its object
  require,  // an obligation
  assume,   // something that a contract or an earlier test has ensured
  hint,     // a candidate invariant, at the start of its block
  // These end a block.
  jump,
  branch,  // to the first successor if the test holds; the opcode is beq, bgt or bgts
  leave,
  trap,
  unreachable,
};

// The numbers of the TRAP instructions that the compiler writes.
enum class Trap : std::uint8_t { abort = 1, shift, stack, bounds, data };

// Why something must be proved.
struct Demand {
  enum Kind : std::uint8_t {
    read,
    write,
    member,    // a part is named, so the whole must be there
    argument,  // a buffer is passed to a procedure or host function
    borrow,    // an object is passed to a procedure as a copy
    assertion,
    invariant,
    precondition,
    postcondition,
    assignment,  // a write must be one that `assigns` lists
    variant,
    measure,
    completion,  // the machine must not stop
    conjecture,
    wish,  // it would allow better code for the operand, and nothing is refused for it
  };
  Kind kind;
  Location location;
  ScopeId scope = 0;
  std::vector<Location> calls{};  // that were inlined on the way here, outermost first
  std::string callee{};
  bool writes = false;
  // For a procedure's buffer: the function and the parameter, which says whether it is written.
  std::optional<std::pair<std::size_t, std::size_t>> receiver{};
  std::optional<std::size_t> writer{};  // for a static variable: the function that may write it

  std::optional<std::size_t> lemma{};  // that a named assertion would be, if it had a proof

  [[nodiscard]] bool is_access() const { return kind <= borrow; }
  // Of an assignment that a callee with no `assigns` might have made, but does not.
  [[nodiscard]] bool is_void() const { return (receiver || writer) && !writes; }
};

struct Instruction {
  // The claim of a variant is an expression. That of a citation of lemma `number` pushes its
  // arguments. A mark gives the present memory the name `number`, which an `earlier` can have.
  enum Role : std::uint8_t { fact, variant, citation, mark };

  Op op = Op::removed;
  Opcode opcode = Opcode::illegal;
  std::vector<Value> operands{};
  std::int64_t number = 0;
  Word width = 0;
  bool is_signed = false;
  bool is_pointer = false;  // of what is loaded, stored or returned
  bool is_pinned = false;   // a load that a buffer's length depends on, or a hint that must stay
  bool is_granted = false;  // the wish for it was proved
  bool is_given = false;    // a hint that the user wrote
  Role role = fact;
  ObjectId object = none;
  std::uint32_t demand = none;
  std::uint32_t conjecture = none;
  Formula claim{};
  std::vector<TableFact> tables{};             // what a load from a constant can give
  Interval range = inference::unsigned_words;  // inside the signed or the unsigned window
  BlockId block = none;
  Location location{};
  std::string name{};  // of a variable that holds it, for messages

  [[nodiscard]] bool is(Opcode wanted) const { return op == Op::compute && opcode == wanted; }
  [[nodiscard]] bool floats() const { return block == none; }
  [[nodiscard]] bool has_claim() const { return op >= Op::access && op <= Op::hint; }
};

struct Block {
  std::vector<Value> code{};  // phis first, and one instruction that ends it last
  std::vector<BlockId> predecessors{};
  std::vector<BlockId> successors{};  // never the same one twice
  std::optional<Location> loop{};     // the statement whose head it is
};

struct Function {
  Signature signature{};
  Location location{};
  bool is_entry = false;
  bool is_called = false;  // by CALL, so that its buffers may overlap each other and the statics
  bool is_inferred = false;
  bool is_specified = false;  // more than safety is proved of it, so its code stays near the source
  bool is_modular = false;    // its callers know only the contract that the source gives it
  std::optional<Assertion> measure{};    // over the slots of its signature
  std::set<ObjectId> written_statics{};  // by it or by its callees
  std::deque<Instruction> values{};
  std::vector<Block> blocks{};  // after `tidy`, in reverse postorder
  std::vector<std::string> variables{};
  std::map<std::tuple<Op, std::uint32_t, std::uint32_t, std::int64_t>, Value> floating{};

  Instruction& operator[](Value value) { return values[value]; }
  const Instruction& operator[](Value value) const { return values[value]; }
  [[nodiscard]] Value ending(BlockId block) const { return blocks[block].code.back(); }
  [[nodiscard]] BlockId block_count() const { return static_cast<BlockId>(blocks.size()); }
  [[nodiscard]] Value value_count() const { return static_cast<Value>(values.size()); }
  [[nodiscard]] std::optional<Word> constant_of(Value value) const {
    if (values[value].op != Op::constant) return std::nullopt;
    return static_cast<Word>(values[value].number);
  }
};

struct Pointer {
  ObjectId object;
  std::int64_t offset;
  auto operator<=>(const Pointer&) const = default;
};

struct Object {
  enum Kind : std::uint8_t { local, constant, data, buffer };
  Kind kind = local;
  std::string name{};
  Word size = 0;  // for a buffer, 0 unless its extent is a constant
  bool is_const = false;
  bool is_writable = false;
  ScopeId scope = 0;
  std::set<Word> widths{};  // of its scalars

  Word parameter = 0;  // of a buffer: the parameter that is its start
  Formula extent{};    // of a buffer: its size in bytes, over the values of its function

  // Of a constant or data.
  Word position = 0;                  // in bytes from the first constant
  std::vector<std::uint8_t> bytes{};  // the rest is zero
  std::map<Word, Pointer> pointers{};

  [[nodiscard]] bool is_static() const { return kind == constant || kind == data; }
};

// A guess at part of a contract, or at an invariant of static data.
struct Conjecture {
  enum Kind : std::uint8_t { precondition, postcondition, data };
  Kind kind;
  std::size_t function = 0;
  Formula claim{};  // over the slots of the function's signature
  bool is_dropped = false;
};

struct Module {
  const Sources* sources = nullptr;
  std::deque<Function> functions{};
  std::vector<Signature> imports{};
  // The first is empty, and marks the start of the constants.
  std::deque<Object> objects{Object{.kind = Object::constant, .is_const = true}};
  std::vector<ScopeId> outer_scopes{0};
  std::deque<Demand> demands{};
  std::vector<Conjecture> conjectures{};
  SourceTheory theory{};
  bool must_return = false;
  Word constants_size = 0;  // in bytes
  Word data_size = 0;

  std::uint32_t add(Demand demand) {
    demands.push_back(std::move(demand));
    return static_cast<std::uint32_t>(demands.size() - 1);
  }
  [[nodiscard]] const Signature& callee_of(const Instruction& call) const {
    const auto index = static_cast<std::size_t>(call.number);
    return call.op == Op::host ? imports[index] : functions[index].signature;
  }
};

constexpr ObjectId anchor_object = 0;

}  // namespace fpcc::c
