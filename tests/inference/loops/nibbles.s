# One output byte for every two digits, with a flag for the half that is pending.
.entry nibbles(r0 p: const u8[n], r1 n: u32, r2 to: u8[n / 2])
  MOV r3 := 0
.ifndef FAULT
  MOV r4 := 0
.else
  MOV r4 := 1
.endif
loop:
  BEQ (r3 = r1) done
  LDB r5 := m(r0 + r3)
  ADDW r3 := r3 + 1
  BEQ (r5 = 9) loop
  XOR r4 := r4 ^ 1
  BNE (r4 != 0) loop
  STB m(r2 + 0) := r5             # unsafe with FAULT
  ADDW r2 := r2 + 1
  BR loop
done:
  RET
