# Narrows a window to one of its halves until one element is left.
# finds loop: r0 + 4 * r1 <= a + 4 * n
.entry halving(r0 a: const u32[n], r1 n: u32, r2 key: u32) -> (r0 nearest: u32)
    requires 1 <= n
loop:
  BEQ (r1 = 1) done
  SHR r3 := r1 >> 1
  LDW r4 := m(r0 + 4*r3)          # unsafe with FAULT
  BGT (r4 > r2) left
.ifndef FAULT
  SUBW r1 := r1 - r3
.endif
  SHL r3 := r3 << 2
  ADDW r0 := r0 + r3
  BR loop
left:
  MOV r1 := r3
  BR loop
done:
  LDW r0 := m(r0 + 0)             # unsafe with FAULT
  RET
