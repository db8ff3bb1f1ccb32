# Takes two bytes a turn while the wrapping difference says that two are left.
# finds loop: r2 <= n
.entry pairs(r0 p: const u8[n], r1 n: u32) -> (r0 sum: u32)
  MOV r2 := 0
  MOV r3 := 0
loop:
  SUBW r4 := r1 - r2
.ifndef FAULT
  BLT (r4 < 2) tail
.else
  BLT (r4 < 1) tail
.endif
  ADDW r5 := r0 + r2
  LDH r6 := m(r5 + 0)             # unsafe with FAULT
  ADDW r3 := r3 + r6
  ADDW r2 := r2 + 2
  BR loop
tail:
  BGE (r2 >= r1) fold
  LDB r6 := m(r0 + r2)
  ADDW r3 := r3 + r6
fold:
  SHR r4 := r3 >> 16
  BEQ (r4 = 0) done
  AND r3 := r3 & 0xffff
  ADDW r3 := r3 + r4
  BR fold
done:
  MOV r0 := r3
  RET
