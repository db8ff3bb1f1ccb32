# Figure 14 of Felty's "Tutorial Examples of the Semantic Approach to Foundational Proof-Carrying
# Code": reverses a list. r1 is what is left of the input, and r2 the result so far.

.entry reverse(r1 items: intlist, r6 = loop) -> (r1 reversed: intlist)
  MOV r0 := 0
  ST m(r8 + 0) := r0              # an empty list
  ADDC r2 := r8 + 0
  ADDC r8 := r8 + 1
loop:
  .invariant r1 : intlist, r2 : intlist, r0 == 0, r6 == loop
  LD r5 := m(r1 + 0)
  BEQ (r5 = r0) done
  LD r3 := m(r1 + 1)
  LD r1 := m(r1 + 2)
  ADDC r4 := r0 + 1
  ST m(r8 + 0) := r4              # a new cell, with the old head
  ST m(r8 + 1) := r3
  ST m(r8 + 2) := r2
  ADDC r2 := r8 + 0
  ADDC r8 := r8 + 3
  JMP r6
done:
  ADDC r1 := r2 + 0
  JMP r7
