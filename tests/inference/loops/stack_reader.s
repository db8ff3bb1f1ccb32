# A reader of data, position and end lives on the stack, and a subroutine advances it.
# finds outer: element(4, entry_r31 - 12) <= n
.entry stack_reader(r0 p: const u8[n], r1 n: u32) -> (r0 total: u32)
    stack 16
  SUB r31 := r31 - 16
  STW m(r31 + 12) := r7
  STW m(r31 + 0) := r0
  MOV r10 := 0
  STW m(r31 + 4) := r10
  STW m(r31 + 8) := r1
outer:
  MOV r0 := r31
  CALL next
  BLES (r0 <= 0) done
  MOV r11 := r0
inner:
  BEQ (r11 = 0) outer
  SUBS r11 := r11 - 1
  MOV r0 := r31
  CALL next
  BLTS (r0 < 0) done
  ADDW r10 := r10 + r0
  BR inner
done:
  MOV r0 := r10
  LDW r7 := m(r31 + 12)
  ADD r31 := r31 + 16
  RET
next:
  LDW r1 := m(r0 + 4)
  LDW r2 := m(r0 + 8)
.ifndef FAULT
  BGE (r1 >= r2) spent
.else
  BGT (r1 > r2) spent
.endif
  ADDW r2 := r1 + 1
  STW m(r0 + 4) := r2
  LDW r2 := m(r0 + 0)
  LDB r0 := m(r2 + r1)            # unsafe with FAULT
  RET
spent:
  MOV r0 := -1
  RET
