# A lemma that nothing in the goal calls for is cited.
.lemma sorted(a: u8[], n, j): !(0 <= j && j < n && (forall k in 1 .. n: a[k - 1] <= a[k])) ||
    a[0] <= a[j]

.entry spread(r0 a: const u8[n], r1 n: u32) -> (r0 gap: u32)
    requires 1 <= n && (forall k in 1 .. n: a[k - 1] <= a[k])
  SUB r1 := r1 - 1
  LDB r2 := m(r0 + 0)
  LDB r3 := m(r0 + r1)
.ifndef FAULT
  .use sorted(a, n, n - 1)
.endif
  SUB r0 := r3 - r2
  RET
