# A midpoint between two signed bounds, one of which can fall to -1.
# finds loop: signed(r4) < n
.entry search(r0 a: const i32[n], r1 n: i32, r2 key: i32) -> (r0 place: i32)
    requires 0 <= n
  MOV r3 := 0
.ifndef FAULT
  SUBS r4 := r1 - 1
.else
  MOV r4 := r1
.endif
loop:
  BGTS (r3 > r4) missing
  SUBS r5 := r4 - r3
  DIVS r5 := r5 / 2
  ADDS r5 := r5 + r3
  LDW r6 := m(r0 + 4*r5)          # unsafe with FAULT
  BEQ (r6 = r2) found
  BGTS (r6 > r2) lower
  ADDS r3 := r5 + 1
  BR loop
lower:
  SUBS r4 := r5 - 1
  BR loop
found:
  MOV r0 := r5
  RET
missing:
  MOV r0 := -1
  RET
