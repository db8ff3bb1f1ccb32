# An index that is -1 until something is found, in a buffer whose length may be negative.
.entry best(r0 a: const i32[n], r1 n: i32)
  MOV r2 := -1
  MOV r3 := 0
loop:
  BGES (r3 >= r1) out
  LDW r4 := m(r0 + 4*r3)
  BLTS (r2 < 0) take
  LDW r5 := m(r0 + 4*r2)
  BLES (r4 <= r5) next
take:
  MOV r2 := r3
next:
  ADDS r3 := r3 + 1
  BR loop
out:
  MOV r4 := -1
.ifndef FAULT
  BEQ (r2 = r4) done
.endif
  LDW r0 := m(r0 + 4*r2)          # unsafe with FAULT
done:
  RET
