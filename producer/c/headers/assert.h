/* An assertion is an obligation to prove, and leaves no code. */
#undef assert
#ifdef NDEBUG
#define assert(claim) ((void)0)
#else
#define assert(claim) __fpcc_assert(claim)
#endif
#define static_assert _Static_assert
