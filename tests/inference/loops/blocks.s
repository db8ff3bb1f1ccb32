# Works in blocks of at most 64 bytes, through a staging buffer that keeps a remainder.
.entry blocks(r0 p: const u8[n], r1 n: u32, r2 stage: u8[64], r3 used: u32)
  AND r3 := r3 & 63
  MOV r10 := 64
outer:
  BEQ (r1 = 0) done
  SUBW r4 := r10 - r3
  BLE (r4 <= r1) sized
.ifndef FAULT
  MOV r4 := r1
.endif
sized:
  MOV r5 := 0
copy:
  LDB r6 := m(r0 + r5)            # unsafe with FAULT
  ADDW r9 := r3 + r5
  STB m(r2 + r9) := r6            # unsafe with FAULT
  ADDW r5 := r5 + 1
  BNE (r5 != r4) copy
  ADDW r0 := r0 + r4
  SUBW r1 := r1 - r4
  ADDW r3 := r3 + r4
  BNE (r3 != r10) outer
  MOV r3 := 0
  BR outer
done:
  RET
