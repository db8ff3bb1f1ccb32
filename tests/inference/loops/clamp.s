# A signed length is clamped, by a branch above and by a selection below, and then used unsigned.
# finds small: signed(r2) <= 24
.entry clamp(r0 to: u8[24], r1 from: const u8[24], r2 length: i32) -> (r0 zero: u32)
  BLES (r2 <= 24) small
  MOV r2 := 24
small:
  SLTS r3 := r2 < 0
.ifndef FAULT
  DROP r2 := r2, r3
.endif
  MOV r3 := 0
loop:
  BGE (r3 >= r2) done
  LDB r4 := m(r1 + r3)            # unsafe with FAULT
  STB m(r0 + r3) := r4            # unsafe with FAULT
  ADDW r3 := r3 + 1
  BR loop
done:
  RET
