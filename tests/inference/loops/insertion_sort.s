# An inner index that runs down to -1.
# finds inner: signed(r4) < r2
.entry sort(r0 a: i32[n], r1 n: i32) -> (r0 zero: u32)
  MOV r2 := 1
outer:
  BGES (r2 >= r1) done
  LDW r3 := m(r0 + 4*r2)
  SUBS r4 := r2 - 1
inner:
.ifndef FAULT
  BLTS (r4 < 0) place
.endif
  LDW r5 := m(r0 + 4*r4)          # unsafe with FAULT
  BLES (r5 <= r3) place
  ADDS r6 := r4 + 1
  STW m(r0 + 4*r6) := r5
  SUBS r4 := r4 - 1
  BR inner
place:
  ADDS r4 := r4 + 1
  STW m(r0 + 4*r4) := r3
  ADDS r2 := r2 + 1
  BR outer
done:
  RET
