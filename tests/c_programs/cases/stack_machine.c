// A bytecode interpreter with a stack on the C stack.
// call: [1, 7, 1, 6, 3, 4, 2, 0], 8
// call: [2], 1
#define DEPTH 8
enum opcode { HALT, PUSH, ADD, MULTIPLY, DUPLICATE, SKIP_IF_ZERO };

/*@ requires \valid_read(code + (0 .. n-1)); */
unsigned stack_machine(const unsigned char *code, unsigned n) {
  unsigned stack[DEPTH];
  int top = 0;
  for (unsigned pc = 0; pc < n;) {
    switch (code[pc++]) {
    case PUSH:
      if (top == DEPTH || pc == n) return -1;
      stack[top++] = code[pc++];
      break;
    case ADD:
    case MULTIPLY:
      if (top < 2) return -2;
      top--;
      stack[top - 1] = code[pc - 1] == ADD ? stack[top - 1] + stack[top] : stack[top - 1] * stack[top];
      break;
    case DUPLICATE:
#ifdef FAULT
      if (top == 0) return -3;
#else
      if (top == 0 || top == DEPTH) return -3;
#endif
      stack[top] = stack[top - 1];
      top++;
      break;
    case SKIP_IF_ZERO:
      if (top > 0 && stack[--top] == 0) pc += 2;
      break;
    default:
      return top > 0 ? stack[top - 1] : 0;
    }
  }
  return -4;
}
