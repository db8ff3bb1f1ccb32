# Skips records that carry their own length.
# finds loop: r2 <= n
.entry records(r0 p: const u8[n], r1 n: u32) -> (r0 value: u32)
  MOV r2 := 0
loop:
  BGE (r2 >= r1) none
  ADDW r3 := r0 + r2
  LDB r4 := m(r3 + 0)
  BNE (r4 != 1) sized
  ADDW r2 := r2 + 1
  BR loop
sized:
  SUBW r5 := r1 - r2
  BLT (r5 < 2) none
  LDB r6 := m(r3 + 1)
  BLT (r6 < 2) none
  BGT (r6 > r5) none
  BNE (r4 != 7) skip
.ifndef FAULT
  BEQ (r6 = 4) found
.else
  BEQ (r6 = 3) found
.endif
skip:
  ADDW r2 := r2 + r6
  BR loop
found:
  LDH r0 := m(r3 + 2)             # unsafe with FAULT
  RET
none:
  MOV r0 := 0
  RET
