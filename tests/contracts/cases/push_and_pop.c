// A predicate that has a `\valid`, and members in `assigns`.
// call: [1, 7, 0, 0, 0], 9 = 9
#define CAP 4
typedef struct { int size; int items[CAP]; } Stack;
/*@ predicate well_formed(Stack *s) = \valid(s) && 0 <= s->size <= CAP;
    logic integer top(Stack *s) = s->items[s->size - 1]; */
/*@ requires well_formed(s) && s->size < CAP;
    assigns s->size, s->items[s->size];
    ensures s->size == \old(s->size) + 1 && top(s) == v;
    ensures well_formed(s); */
static void push(Stack *s, int v) { s->items[s->size++] = v; }
/*@ requires well_formed(s) && s->size > 0;
    assigns s->size;
    ensures s->size == \old(s->size) - 1 && \result == \old(top(s)); */
static int pop(Stack *s) { return s->items[--s->size]; }
/*@ requires well_formed(s) && s->size < CAP;
    assigns s->size, s->items[0 .. CAP - 1];
    ensures \result == v && s->size == \old(s->size); */
int round_trip(Stack *s, int v) {
  push(s, v);
#ifdef FAULT
  s->size--;
#endif
  return pop(s);
}
