# Refills a bit count from the input, and takes codes of a length that the data gives.
.entry bits(r0 p: const u8[n], r1 n: u32, r2 widths: u8[33])
  MOV r3 := 0
  MOV r4 := 0
code:
  BGT (r3 > 24) take
  BEQ (r4 = r1) done
  LDB r5 := m(r0 + r4)
  ADDW r4 := r4 + 1
  ADDW r3 := r3 + 8
  BR code
take:
  STB m(r2 + r3) := r5            # unsafe with FAULT
.ifndef FAULT
  AND r6 := r5 & 15
.else
  AND r6 := r5 & 31
.endif
  ADDW r6 := r6 + 1
  SUBW r3 := r3 - r6
  BR code
done:
  RET
