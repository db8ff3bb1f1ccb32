# A hash of two words, of which the top bits index a table.
.entry hash_bucket(r0 key: const u8[n], r1 n: u32, r2 buckets: u32[256]) -> (r0 hash: u32)
  MOV r3 := 0x2545f491
  MOV r4 := 0x4f6cdd1d
  MOV r9 := 0x9e3779b1
  ADDW r1 := r0 + r1
loop:
  BGE (r0 >= r1) done
  LDB r5 := m(r0 + 0)
  XOR r3 := r3 ^ r5
  MULHU r5 := r3, r9
  MULW r4 := r4 * r9
  ADDW r4 := r4 + r5
  MULW r3 := r3 * r9
  ADDW r0 := r0 + 1
  BR loop
done:
.ifndef FAULT
  SHR r4 := r4 >> 24
.else
  SHR r4 := r4 >> 23
.endif
  STW m(r2 + 4*r4) := r3          # unsafe with FAULT
  RET
