# Figure 2 of Felty's "Tutorial Examples of the Semantic Approach to Foundational Proof-Carrying
# Code": puts value + 1 in front of a list. An empty list is the word 0, and any other is the
# words 1, head, tail. r8 points to the first free word of the heap.

.entry extend(r0 value: u32, r2 items: intlist) -> (r1 extended: intlist)
  MOV r3 := 1
  ST m(r8 + 0) := r3              # the tag
  ADD r3 := r0 + r3
  ST m(r8 + 1) := r3              # the head
  ST m(r8 + 2) := r2              # the tail
  ADDC r1 := r8 + 0
  ADDC r8 := r8 + 3               # only now are the three words allocated
  LD r0 := m(r1 + 1)
  ADDC r6 := r7 + 0
  JMP r6
