# A library: `.export` makes an entry point that other modules may call too.

.export fill(r0 bytes: u8[count], r1 count: u32, r2 value: u8) -> (r0 written: u32)
    ensures written == count
  MOV r3 := 0
loop:
  BGE (r3 >= r1) done
  STB m(r0 + r3) := r2
  ADDC r3 := r3 + 1
  BR loop
done:
  MOV r0 := r3
  RET
