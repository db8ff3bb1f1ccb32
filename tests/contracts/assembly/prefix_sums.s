# A function that reads memory keeps its value across stores elsewhere.
.function sum(a: u8[], n) decreases n = if n <= 0 then 0 else sum(a, n - 1) + a[n - 1]

.entry prefix_sums(r0 a: const u8[n], r1 out: u32[n], r2 n: u32)
    requires n <= 1000
    ensures forall k in 0 .. n: out[k] == sum(a, k + 1)
  MOV r3 := 0
  MOV r4 := 0
loop:
  .invariant r3 <= n, r4 <= 255 * r3, r4 == sum(a, r3)
  .invariant forall k in 0 .. r3: out[k] == sum(a, k + 1)
  BLE (r2 <= r3) done
  LDB r5 := m(r0 + r3)
.ifndef FAULT
  ADD r4 := r4 + r5
.endif
  STW m(r1 + 4 * r3) := r4
  ADDC r3 := r3 + 1
  BR loop
done:
  RET
