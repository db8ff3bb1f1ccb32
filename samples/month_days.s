# Looks up the days of a month in a common year. The host refuses a call that breaks `requires`,
# so the code has no test of its own.

.entry month_days(r0 month: u32) -> (r0 days: u32)
    requires 1 <= month && month <= 12
  SUB r0 := r0 - 1
  ADRB r1 := table
  LDB r0 := m(r1 + r0)
  RET

.constants
table:
  .byte 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31
