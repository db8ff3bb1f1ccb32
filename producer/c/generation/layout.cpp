// Orders blocks so that each loop is in one piece, with its test at the bottom, and traps come
// last.
#include <algorithm>

#include "producer/c/generation/generate.hpp"

namespace fpcc::c {
namespace {

class Layout {
 public:
  Layout(const Function& function, const ControlFlow& flow, const std::vector<bool>& is_empty)
      : function_(function), flow_(flow), is_empty_(is_empty) {
    for (BlockId block = 0; block < function.block_count(); ++block)
      members_[flow.is_loop_head(block) ? flow.outer_loop(block) : flow.loop_of(block)].push_back(
          block);
  }

  std::vector<BlockId> run() {
    place_members(none);
    std::stable_partition(order_.begin(), order_.end(), [&](BlockId block) {
      return block == 0 || function_[function_.ending(block)].op < Op::trap;
    });
    return std::move(order_);
  }

 private:
  void place_members(BlockId head) {
    for (const BlockId block : members_[head]) {
      if (flow_.is_loop_head(block))
        place_loop(block);
      else if (!is_empty_[block])
        order_.push_back(block);
    }
  }

  // The flow graph stays as it is: the loop is entered by a jump to its test.
  void place_loop(BlockId head) {
    const auto start = std::ssize(order_);
    order_.push_back(head);
    place_members(head);
    const std::vector<BlockId>& exits = function_.blocks[head].successors;
    const bool tests_first =
        std::ranges::any_of(exits, [&](BlockId next) { return !flow_.is_in_loop(next, head); });
    if (tests_first && function_.blocks[order_.back()].successors.size() == 1)
      std::rotate(order_.begin() + start, order_.begin() + start + 1, order_.end());
  }

  const Function& function_;
  const ControlFlow& flow_;
  const std::vector<bool>& is_empty_;
  std::map<BlockId, std::vector<BlockId>> members_;
  std::vector<BlockId> order_;
};

}  // namespace

std::vector<BlockId> lay_out_blocks(const Function& function, const ControlFlow& flow,
                                    const std::vector<bool>& is_empty) {
  return Layout(function, flow, is_empty).run();
}

}  // namespace fpcc::c
