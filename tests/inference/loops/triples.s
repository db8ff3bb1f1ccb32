# Three bytes become four, and the output's length has a quotient in it.
.ifndef FAULT
.entry triples(r0 from: const u8[n], r1 n: u32, r2 to: u8[4 * ((n + 2) / 3)])
.else
.entry triples(r0 from: const u8[n], r1 n: u32, r2 to: u8[4 * ((n + 1) / 3)])
.endif
loop:
  BLT (r1 < 3) tail
  LDB r3 := m(r0 + 2)
  STW m(r2 + 0) := r3
  ADDW r0 := r0 + 3
  ADDW r2 := r2 + 4
  SUBW r1 := r1 - 3
  BR loop
tail:
  BEQ (r1 = 0) done
  LDB r3 := m(r0 + 0)
  STW m(r2 + 0) := r3             # unsafe with FAULT
done:
  RET
