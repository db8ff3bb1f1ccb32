// Loop-invariant code motion, for arithmetic that cannot stop the machine.
#include "producer/c/optimisation/passes.hpp"

namespace fpcc::c {

void hoist_invariants(Function& function) {
  const ControlFlow flow(function);
  for (BlockId block = 0; block < function.block_count(); ++block) {
    std::erase_if(function.blocks[block].code, [&](Value value) {
      Instruction& instruction = function[value];
      if (instruction.op != Op::compute || may_stop(function, instruction)) return false;
      const auto is_outside = [&](BlockId head) {
        return !flow.is_in_loop(function[instruction.operands[0]].block, head) &&
               !flow.is_in_loop(function[instruction.operands[1]].block, head);
      };
      for (BlockId head = flow.loop_of(block); head != none && is_outside(head);
           head = flow.outer_loop(head)) {
        instruction.block = flow.dominator(head);
        // It was proved not to stop before the innermost loop, and nowhere further out.
        if (instruction.is_granted) break;
      }
      if (instruction.block == block) return false;
      std::vector<Value>& code = function.blocks[instruction.block].code;
      code.insert(code.end() - 1, value);
      return true;
    });
  }
}

}  // namespace fpcc::c
