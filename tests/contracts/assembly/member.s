# Quantifiers under connectives, on both sides of the contract.
.entry member(r0 a: const u8[n], r1 n: u32, r2 key: u8) -> (r0 at: u32)
    requires exists k in 0 .. n: a[k] == 0
    ensures !(exists k in 0 .. n: a[k] == key) || at < n
    ensures n <= at || (exists k in 0 .. n: a[k] == key)
    ensures 1 <= n
  MOV r3 := 0
loop:
  .invariant r3 <= n, forall k in 0 .. r3: a[k] != key
  BLE (r1 <= r3) done
  LDB r4 := m(r0 + r3)
.ifndef FAULT
  BEQ (r4 = r2) done
.endif
  ADDC r3 := r3 + 1
  BR loop
done:
  MOV r0 := r3
  RET
