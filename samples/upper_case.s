# Turns a text to upper case in place, and counts the letters that changed. The loop needs no hint.

.entry upper_case(r0 text: u8[length], r1 length: u32) -> (r0 changed: u32)
  MOV r2 := 0                     # the index
  MOV r3 := 0                     # the count
loop:
  BGE (r2 >= r1) done
  LDB r4 := m(r0 + r2)
  SUBW r5 := r4 - 'a'             # wraps, so one test finds the lower-case letters
  BGT (r5 > 'z' - 'a') next
  XOR r4 := r4 ^ 0x20
  STB m(r0 + r2) := r4
  ADDC r3 := r3 + 1
next:
  ADDC r2 := r2 + 1
  BR loop
done:
  MOV r0 := r3
  RET
