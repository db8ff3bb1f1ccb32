# Clears what follows an offset, by words and then by bytes, with a count that runs down.
# finds words: r0 + r1 == p + size
.entry fill_rest(r0 p: u8[size], r1 size: u32, r2 offset: u32) -> (r0 zero: u32)
.ifndef FAULT
  BGT (r2 > r1) done
.endif
  ADDW r0 := r0 + r2
  SUBW r1 := r1 - r2
  MOV r3 := 0
words:
  BLT (r1 < 4) bytes
  STW m(r0 + 0) := r3             # unsafe with FAULT
  ADDW r0 := r0 + 4
  SUBW r1 := r1 - 4
  BR words
bytes:
  BEQ (r1 = 0) done
  STB m(r0 + 0) := r3             # unsafe with FAULT
  ADDW r0 := r0 + 1
  SUBW r1 := r1 - 1
  BR bytes
done:
  RET
