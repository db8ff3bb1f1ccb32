# Inserts a key into a binary search tree. Allocated words never change, so it records the way down
# and then builds new nodes on the way back up, sharing every subtree that it did not enter.

# Empty, or a key with its left and right subtrees.
.type tree = rec(t, record(const 0) | record(const 1, int, t, t))

# The root, or a turn to the left (1) or right (2): the key, the other subtree, the turns before.
.type path = rec(p, record(const 0)
                  | record(const 1, int, tree, p)
                  | record(const 2, int, tree, p))

.entry insert(r0 key: u32, r1 root: tree) -> (r1 grown: tree)
  MOV r3 := 0
  ST m(r8 + 0) := r3
  MOV r2 := r8
  ADDC r8 := r8 + 1

descend:
  .invariant r1 : tree, r2 : path
  LD r3 := m(r1 + 0)
  BEQ (r3 = 0) new_leaf
  LD r4 := m(r1 + 1)
  BEQ (r0 = r4) ascend            # the key is there already
  BGT (r0 > r4) turn_right
  MOV r3 := 1
  LD r5 := m(r1 + 3)
  LD r1 := m(r1 + 2)
  BR record_turn
turn_right:
  MOV r3 := 2
  LD r5 := m(r1 + 2)
  LD r1 := m(r1 + 3)
record_turn:
  ST m(r8 + 0) := r3
  ST m(r8 + 1) := r4
  ST m(r8 + 2) := r5
  ST m(r8 + 3) := r2
  MOV r2 := r8
  ADDC r8 := r8 + 4
  BR descend

new_leaf:                         # r1 is empty, and serves as both subtrees
  MOV r3 := 1
  ST m(r8 + 0) := r3
  ST m(r8 + 1) := r0
  ST m(r8 + 2) := r1
  ST m(r8 + 3) := r1
  MOV r1 := r8
  ADDC r8 := r8 + 4

ascend:
  .invariant r1 : tree, r2 : path
  LD r3 := m(r2 + 0)
  BEQ (r3 = 0) done
  LD r4 := m(r2 + 1)
  LD r5 := m(r2 + 2)
  LD r2 := m(r2 + 3)
  BEQ (r3 = 2) new_node
  MOV r6 := r5                    # the rebuilt subtree goes on the left
  MOV r5 := r1
  MOV r1 := r6
new_node:
  MOV r3 := 1
  ST m(r8 + 0) := r3
  ST m(r8 + 1) := r4
  ST m(r8 + 2) := r5
  ST m(r8 + 3) := r1
  MOV r1 := r8
  ADDC r8 := r8 + 4
  BR ascend

done:
  RET
