# A client of fill.s. It assumes less than the library proves, which is all that linking asks.

.extern fill(r0 bytes: u8[count], r1 count: u32, r2 value: u8) -> (r0 written: u32)
    requires count > 0
    ensures written <= count

.entry underline(r0 line: u8[length], r1 length: u32) -> (r0 written: u32)
    requires length > 2
    ensures written < length
    stack 4
  SUB r31 := r31 - 4
  STW m(r31 + 0) := r7
  ADDC r0 := r0 + 1
  SUB r1 := r1 - 2
  MOV r2 := '-'
  CALL fill
  LDW r7 := m(r31 + 0)
  ADDC r31 := r31 + 4
  RET
