# Walks down a heap, choosing a child without a branch.
.entry sift(r0 a: i32[n], r1 n: i32)
  MOV r2 := 0
loop:
  SHL r3 := r2 << 1
  ADDS r3 := r3 + 1
  BGES (r3 >= r1) done
  ADDS r4 := r3 + 1
  SLTS r5 := r4 < r1
  LDW r6 := m(r0 + 4*r3)
  SLTS r9 := r6 < 0
.ifndef FAULT
  AND r9 := r9 & r5
.endif
  ADDS r3 := r3 + r9
  LDW r6 := m(r0 + 4*r3)          # unsafe with FAULT
  STW m(r0 + 4*r2) := r6
  MOV r2 := r3
  BR loop
done:
  RET
