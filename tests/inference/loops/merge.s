# Two inputs feed one output, all through cursors.
.entry merge(r0 a: const u32[n], r1 n: u32, r2 b: const u32[m], r3 m: u32, r4 to: u32[n + m])
  SHL r1 := r1 << 2
  ADDW r1 := r0 + r1
  SHL r3 := r3 << 2
  ADDW r3 := r2 + r3
both:
  BEQ (r0 = r1) second
  BEQ (r2 = r3) first
  LDW r5 := m(r0 + 0)
  LDW r6 := m(r2 + 0)
  ADDW r4 := r4 + 4
  BGT (r5 > r6) other
  STW m(r4 - 4) := r5             # unsafe with FAULT
  ADDW r0 := r0 + 4
  BR both
other:
  STW m(r4 - 4) := r6             # unsafe with FAULT
.ifndef FAULT
  ADDW r2 := r2 + 4
.endif
  BR both
first:
  BEQ (r0 = r1) second
  LDW r5 := m(r0 + 0)
  STW m(r4 + 0) := r5             # unsafe with FAULT
  ADDW r0 := r0 + 4
  ADDW r4 := r4 + 4
  BR first
second:
  BEQ (r2 = r3) done
  LDW r5 := m(r2 + 0)
  STW m(r4 + 0) := r5             # unsafe with FAULT
  ADDW r2 := r2 + 4
  ADDW r4 := r4 + 4
  BR second
done:
  RET
