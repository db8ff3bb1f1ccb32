# An inner index whose step is the outer one.
# finds inner: (r4 - (marks + r3)) % 4294967296 == 0
.entry sieve(r0 marks: u8[n], r1 n: u32)
  MOV r2 := 2
outer:
  BGE (r2 >= r1) done
  ADDW r3 := r2 + r2
  ADDW r4 := r0 + r3
inner:
.ifndef FAULT
  BGE (r3 >= r1) next
.else
  BGT (r3 > r1) next
.endif
  STB m(r4 + 0) := r2             # unsafe with FAULT
  ADDW r3 := r3 + r2
  ADDW r4 := r4 + r2
  BR inner
next:
  ADDW r2 := r2 + 1
  BR outer
done:
  RET
