// The state of lowering: for the module, for one function, and for each call that is being inlined.
#pragma once

#include "producer/c/ir/builder.hpp"
#include "producer/c/lowering/interface.hpp"

namespace fpcc::c {

struct Procedure {
  const Definition* definition;
  std::size_t function;
  Interface interface;
};

// module.cpp
struct Lowering {
  Unit& unit;
  const std::vector<Signature>& hosts;
  Module module{};
  std::deque<Procedure> procedures{};  // with the entry points
  std::map<const Variable*, ObjectId> statics{};
  Theory theory{unit, module.theory};

  ObjectId add(Object object);
  ObjectId static_object(const Variable& variable);
  std::vector<ObjectId> changing_statics();
  [[nodiscard]] const Procedure* called_by_contract(const Definition& definition) const;
  [[nodiscard]] const Definition& built_in(const std::string& name) const;

 private:
  void initialise(ObjectId object, const Field& part, const Expression& value);
  std::pair<ObjectId, std::int64_t> constant_address(const Expression& value);
};

class Lowerer : Builder {
 public:
  Lowerer(Lowering& lowering, const Procedure& procedure);
  void lower();
  // The value of a static variable's initialiser, if it is a constant number.
  static std::optional<std::int64_t> constant_value(Lowering& lowering, const Expression& value);

 private:
  // Where a value is kept: in memory at `pointer`, or else in one or two variables.
  struct Place {
    const Type* type = nullptr;
    Value pointer = none;
    VariableId variable = none;
    Word first_bit = 0;
    Word bits = 0;
    std::optional<Location> named_at{};  // set if an access has to be proved
  };
  struct Targets {
    BlockId leave = none;
    BlockId next_turn = none;
  };
  struct Frame {
    const Definition* definition;
    std::map<const Variable*, Place> places{};
    std::map<std::pair<std::string, const Variable*>, Place> earlier{};  // copies, by label
    std::map<std::string, Value> marks{};                                // of the memory, by label
    std::string loop{};  // what the labels of the innermost one end in
    std::map<std::string, BlockId> labels{};
    std::vector<std::pair<const Statement*, BlockId>>* cases = nullptr;
    Targets targets{};
    BlockId exit = none;
    Place result{};
  };
  struct Variant {
    const Term* clause;
    Formula at_head;
  };
  // A struct is passed as the address of its bytes.
  using Arguments = std::vector<Pair>;

  // places.cpp
  ScopeId open_scope();
  Place new_place(const Type* type, const std::string& name = {}, bool needs_address = false);
  Place place_of(const Variable& variable);
  Place place(const Expression& expression);
  Place part_of(const Place& whole, const Field& field);
  Value address_of(const Expression& object, bool is_subscripted);
  Demand& demand_access(Demand::Kind kind, Value pointer, Formula bytes, Location where,
                        const std::string& callee = {});
  std::uint32_t demand(Demand::Kind kind, Location where, const std::string& callee = {});
  Pair read(const Place& place);
  void write(const Place& place, Pair value);
  Value read_bits(const Place& place, Value bytes);
  Value read_bytes(Value pointer, Word count);
  void write_bytes(Value pointer, Word count, Value value);
  void copy(const Type& type, Value to, Value from);
  void initialise(const Variable& variable);

  // expressions.cpp
  void at(Location where);
  Pair value(const Expression& expression);
  Pair convert(Pair value, const Type& from, const Type& to);
  void test(const Expression& expression, BlockId yes, BlockId no);
  Pair truth_of(const Expression& expression);
  Pair choose(const Expression& expression);
  Pair update(const Expression& expression);
  Pair binary(const Expression& expression);

  // arithmetic.cpp
  Pair operate(Operator op, const Type& type, Pair left, const Type& right_type, Pair right);
  Pair operate_wide(Operator op, bool is_signed, Pair left, Pair right);
  Value move_pointer(Operator op, const Type& type, Value pointer, const Type& right_type,
                     Pair right);
  Value shift_count(Pair count, Word bits);
  Value compare(Operator op, bool is_signed, Value left, Value right);
  void test_wide(Operator op, bool is_signed, Pair left, Pair right, BlockId yes, BlockId no);

  // statements.cpp
  void statement(const Statement& statement);
  void branch_statement(const Statement& statement);
  void loop(const Statement& statement);
  void select_statement(const Statement& statement);
  void dispatch(const Type& type, Pair value,
                std::span<const std::pair<const Statement*, BlockId>> cases, BlockId otherwise);
  BlockId label(const std::string& name);
  void continue_in(BlockId next);

  // annotations.cpp
  Bindings bindings();
  Bindings given_bindings(const Definition& callee, const Arguments& arguments);
  Specification read_by(const Bindings& names) { return {lowering_.theory, names}; }
  Formula with_peeks(const Formula& claim);
  void require(Demand::Kind kind, const Formula& claim, Location where,
               const std::string& callee = {});
  void require(Demand::Kind kind, const std::vector<Term>& claims, const Bindings& names,
               const std::string& callee = {});
  void require_valid(Demand::Kind kind, const Validity& validity, bool writes, Location where,
                     const std::string& callee);
  void assume(const Formula& claim);
  // A signature's formula, for the given arguments and results.
  Formula instance(const Formula& formula, const Signature& signature,
                   const std::vector<Value>& inputs, const std::vector<Value>& outputs = {});
  void conjecture(Op op, Conjecture::Kind kind, std::size_t owner, const std::vector<Value>& inputs,
                  const std::vector<Value>& outputs = {});

  // assigns.cpp
  Value base_of(const Formula& address, Location where);
  Demand& note_write(Value pointer, const ByteRange& written, Location where,
                     const Formula& when = always());
  ByteRange passed_bytes(const Signature& callee, const std::vector<Value>& inputs,
                         std::size_t index);
  void note_unlisted_writes(const Procedure& callee, const std::vector<Value>& inputs,
                            const Formula& when);
  void note_call(const Procedure& callee, const Bindings& names, const std::vector<Value>& inputs);
  void check_host_frames(const Definition& callee, const Bindings& names, const Signature& offered,
                         const std::vector<Value>& inputs);
  void require_loop_frame(const Term& clause, const Bindings& names,
                          const std::vector<std::pair<const Variable*, Pair>>& before);

  // contracts.cpp
  [[nodiscard]] std::string label_here(const std::string& label) const;
  Value mark();
  std::int64_t use_mark(Value mark);
  void remember(const std::string& label);
  void require_descent(const Definition& callee, const Bindings& names);
  std::optional<Variant> enter_loop(const Statement& loop, BlockId head);
  Formula with_loads(const Formula& expression, Location where);
  void go_round(const std::optional<Variant>& variant, BlockId head);
  void assert_titled(const Term& assertion);

  // calls.cpp
  Pair call(const Expression& expression);
  Pair call_built_in(const std::string& name, const Arguments& arguments);
  std::optional<Pair> intrinsic(const Expression& call, const Arguments& arguments);
  bool fill_or_copy(const Expression& call, const Arguments& arguments);
  Pair inline_call(const Definition& callee, const Arguments& arguments);

  // procedures.cpp
  std::vector<Value> receive();
  Formula fixed_extent(const Formula& extent);
  Value word_of(Pair value, const Type& type, const Field& part);
  Pair assemble(const Type* type, const std::string& name, std::size_t parameter,
                const std::vector<Passed>& list, const std::vector<Value>& words);
  std::vector<Value> invoke(Op op, std::size_t index, const std::vector<Value>& inputs,
                            Location where);
  Pair call_procedure(const Procedure& callee, const Arguments& arguments, const Expression& call);
  Pair call_host(const Expression& call, const Arguments& arguments);

  Lowering& lowering_;
  Types& types_;
  const Sources& sources_;
  const Procedure& procedure_;
  Frame* frame_ = nullptr;
  ScopeId scope_ = 0;
  std::vector<Assignable> assignable_;  // by each `assigns` of the function
  std::vector<Formula> kept_;  // that what it does not assign is unchanged, as each loop may need
  std::set<Value> unused_marks_;
  std::optional<Formula> own_measure_;
  std::vector<Location> calls_;
  std::size_t depth_ = 0;
};

}  // namespace fpcc::c
