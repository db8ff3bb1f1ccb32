# The position is a word of the module's data, next to the array that it indexes.
.entry log(r0 p: const u8[n], r1 n: u32)
  ADRB r2 := position
  ADRB r3 := history
  MOV r4 := 0
  STW m(r2 + 0) := r4
loop:
  BEQ (r1 = 0) done
  SUBW r1 := r1 - 1
  LDB r5 := m(r0 + r1)
  LDW r4 := m(r2 + 0)
  STB m(r3 + r4) := r5            # unsafe with FAULT
  ADDW r4 := r4 + 1
.ifndef FAULT
  BNE (r4 != 20) keep
.else
  BNE (r4 != 21) keep
.endif
  MOV r4 := 0
keep:
  STW m(r2 + 0) := r4
  BR loop
done:
  RET
.data
position:
  .zero 4
history:
  .zero 20
