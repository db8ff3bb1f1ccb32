# The test is made on a shifted copy before a join, and the access with the original after it.
# finds read: r1 <= 31
.entry shifted_test(r0 table: const i32[32], r1 x: u32, r2 mode: u32) -> (r0 value: i32)
  SHR r3 := r1 >> 1
  BEQ (r2 = 0) narrow
.ifndef FAULT
  BLT (r3 < 16) read
.else
  BLT (r3 < 17) read
.endif
  RET
narrow:
  BLT (r1 < 8) read
  RET
read:
  LDW r0 := m(r0 + 4*r1)          # unsafe with FAULT
  RET
