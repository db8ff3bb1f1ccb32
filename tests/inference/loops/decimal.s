# Writes digits backward into an array on the stack until the number runs out, and copies them.
# finds digit: entry_r31 <= r2 + 15
.entry decimal(r0 x: i32, r1 to: u8[10])
    stack 16
  SUB r31 := r31 - 16
  STW m(r31 + 12) := r7
  ADDW r2 := r31 + 10
  MOV r4 := r2
digit:
.ifndef FAULT
  REMS r7 := r0 % 10
  DIVS r0 := r0 / 10
.else
  REMS r7 := r0 % 8
  DIVS r0 := r0 / 8
.endif
  SUBW r2 := r2 - 1
  STB m(r2 + 0) := r7             # unsafe with FAULT
  BNE (r0 != 0) digit
copy:
  LDB r3 := m(r2 + 0)
  STB m(r1 + 0) := r3             # unsafe with FAULT
  ADDW r1 := r1 + 1
  ADDW r2 := r2 + 1
  BNE (r2 != r4) copy
  LDW r7 := m(r31 + 12)
  RET
