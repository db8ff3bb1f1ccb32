# A recursive function, and lemmas that need induction.
.function fact(n) decreases n = if n <= 0 then 1 else n * fact(n - 1)
.lemma positive(n): 1 <= fact(n)
.lemma monotone(i, j): !(0 <= i && i <= j) || fact(i) <= fact(j)
.lemma largest(): fact(12) == 479001600

.entry factorial(r0 n: u32) -> (r0 product: u32)
    requires n <= 12
    ensures product == fact(n)
  MOV r1 := 0
  MOV r2 := 1
loop:
  .invariant r1 <= n, r2 == fact(r1)
.ifdef FAULT
  BLE (r0 <= r2) done
.else
  BLE (r0 <= r1) done
.endif
  ADDC r1 := r1 + 1
  MUL r2 := r2 * r1
  BR loop
done:
  MOV r0 := r2
  RET
