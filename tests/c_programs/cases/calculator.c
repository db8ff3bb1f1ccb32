// Recursive descent, with the cursor in a struct that every level shares.
// call: "2*(3+4)+(1)", 11
// call: "((1+", 4
struct parser {
  const char *text;
  unsigned at, length;
};

static int peek(const struct parser *p) { return p->at < p->length ? p->text[p->at] : -1; }
static unsigned sum(struct parser *p);

static unsigned factor(struct parser *p) {
  unsigned value = 0;
  if (peek(p) == '(') {
    p->at++;
    value = sum(p);
#ifdef FAULT
    if (p->text[p->at] == ')') p->at++;
#else
    if (peek(p) == ')') p->at++;
#endif
  }
  while (peek(p) >= '0' && peek(p) <= '9') value = 10 * value + (p->text[p->at++] - '0');
  return value;
}

static unsigned sum(struct parser *p) {
  unsigned total = 0, product = factor(p);
  for (int c; (c = peek(p)) == '+' || c == '*';) {
    p->at++;
    if (c == '+') total += product, product = 1;
    product *= factor(p);
  }
  return total + product;
}

/*@ requires \valid_read(text + (0 .. n-1)); */
unsigned calculator(const char *text, unsigned n) {
  struct parser p = {.text = text, .length = n};
  return sum(&p);
}
