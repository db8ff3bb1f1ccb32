# A range is tested in the way that cannot wrap, and then read.
# finds loop: r4 <= r3
.entry window(r0 p: const u8[n], r1 n: u32, r2 start: u32, r3 count: u32) -> (r0 sum: u32)
.ifndef FAULT
  BGT (r2 > r1) done
  SUBW r4 := r1 - r2
  BGT (r3 > r4) done
.else
  ADDW r4 := r2 + r3
  BGT (r4 > r1) done
.endif
  MOV r4 := 0
loop:
  BEQ (r4 = r3) done
  ADDW r5 := r2 + r4
  LDB r6 := m(r0 + r5)            # unsafe with FAULT
  ADDW r4 := r4 + 1
  BR loop
done:
  RET
