# Digits go into an array on the stack, just below the saved return address.
# finds digit: element(4, entry_r31 - 4) == entry_r7
.entry local_array(r0 x: u32, r1 to: u8[12]) -> (r0 count: u32)
    stack 16
  SUB r31 := r31 - 16
  STW m(r31 + 12) := r7
  MOV r2 := 0
digit:
  REMU r7 := r0 % 3
  STB m(r31 + r2) := r7           # unsafe with FAULT
  DIVU r0 := r0 / 3
  ADDW r2 := r2 + 1
  BEQ (r0 = 0) reverse
.ifndef FAULT
  BNE (r2 != 12) digit
.else
  BNE (r2 != 13) digit
.endif
reverse:
  SUBW r2 := r2 - 1
  LDB r3 := m(r31 + r2)
  STB m(r1 + 0) := r3             # unsafe with FAULT
  ADDW r1 := r1 + 1
  BNE (r2 != 0) reverse
  LDW r7 := m(r31 + 12)
  ADD r31 := r31 + 16
  RET
