// Checks a JSON text against RFC 8259 and lists its values, in the order in which they start.
// Each token is three numbers: its kind, its first byte and the byte after its last. The result is
// the number of tokens, or a negative error. Bytes above 127 in strings are not examined.
//
//   fpcc certify samples/json_tokens.c -o json.pcc
//   fpcc run json.pcc -- '"[1,true]"' 8 '[0,0,0,0,0,0,0,0,0]' 3
#include <stdbool.h>
#include <string.h>

#define MAX_DEPTH 64

enum kind { OBJECT = 1, ARRAY, STRING, NUMBER, KEYWORD };
enum error { MALFORMED = -1, TOO_MANY_TOKENS = -2, TOO_DEEP = -3 };
enum expectation { VALUE, VALUE_OR_END, KEY, KEY_OR_END, COLON, COMMA_OR_END };

struct token {
  unsigned kind, start, end;
};

struct scanner {
  const char *text;
  unsigned at, length;
};

static int peek(const struct scanner *s) {
  return s->at < s->length ? (unsigned char)s->text[s->at] : -1;
}

static bool accept(struct scanner *s, int wanted) {
  if (peek(s) != wanted) return false;
  s->at++;
  return true;
}

static bool is_digit(int c) { return c >= '0' && c <= '9'; }
static bool is_space(int c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

static bool scan_digits(struct scanner *s) {
  unsigned first = s->at;
  while (is_digit(peek(s))) s->at++;
  return s->at > first;
}

static bool scan_number(struct scanner *s) {
  accept(s, '-');
  if (!accept(s, '0') && !scan_digits(s)) return false;
  if (accept(s, '.') && !scan_digits(s)) return false;
  if (!accept(s, 'e') && !accept(s, 'E')) return true;
  if (!accept(s, '+')) accept(s, '-');
  return scan_digits(s);
}

static bool scan_escape(struct scanner *s) {
  static const char simple[] = "\"\\/bfnrt";
  int c = peek(s);
  s->at++;
  if (c != 'u') return memchr(simple, c, sizeof simple - 1) != NULL;
  for (int i = 0; i < 4; i++, s->at++) {
    c = peek(s);
    if (!is_digit(c) && ((c | 32) < 'a' || (c | 32) > 'f')) return false;
  }
  return true;
}

static bool scan_string(struct scanner *s) {
  for (s->at++; peek(s) >= ' ';) {
    char c = s->text[s->at++];
    if (c == '"') return true;
    if (c == '\\' && !scan_escape(s)) return false;
  }
  return false;
}

static bool scan_keyword(struct scanner *s, const char *word, unsigned size) {
  if (s->length - s->at < size || memcmp(s->text + s->at, word, size) != 0) return false;
  s->at += size;
  return true;
}

// Of a container, only the opening bracket. Gives 0 if no value starts here.
static enum kind scan_value(struct scanner *s) {
  switch (peek(s)) {
  case '{': s->at++; return OBJECT;
  case '[': s->at++; return ARRAY;
  case '"': return scan_string(s) ? STRING : 0;
  case 't': return scan_keyword(s, "true", 4) ? KEYWORD : 0;
  case 'f': return scan_keyword(s, "false", 5) ? KEYWORD : 0;
  case 'n': return scan_keyword(s, "null", 4) ? KEYWORD : 0;
  default: return scan_number(s) ? NUMBER : 0;
  }
}

// While a container is open, its `end` links to the one around it.
/*@ requires \valid_read(text + (0 .. length-1));
    requires \valid(tokens + (0 .. room-1)); */
int json_tokens(const char *text, unsigned length, struct token *tokens, unsigned room) {
  struct scanner s = {text, 0, length};
  enum expectation expected = VALUE;
  unsigned count = 0, depth = 0, open = room;
  while (true) {
    while (is_space(peek(&s))) s.at++;
    if (expected == COMMA_OR_END && depth == 0) return s.at == length ? (int)count : MALFORMED;
    if (s.at >= length) return MALFORMED;

    bool in_object = open < count && tokens[open].kind == OBJECT;
    bool may_end = expected == VALUE_OR_END || expected == KEY_OR_END || expected == COMMA_OR_END;
    if (may_end && open < count && accept(&s, in_object ? '}' : ']')) {
      struct token *closed = &tokens[open];
      open = closed->end;
      closed->end = s.at;
      depth--;
      expected = COMMA_OR_END;
    } else if (expected == COLON || expected == COMMA_OR_END) {
      if (!accept(&s, expected == COLON ? ':' : ',')) return MALFORMED;
      expected = expected == COMMA_OR_END && in_object ? KEY : VALUE;
    } else {
      bool is_key = expected == KEY || expected == KEY_OR_END;
      unsigned start = s.at;
      enum kind kind = scan_value(&s);
      if (kind == 0 || (is_key && kind != STRING)) return MALFORMED;
      if (count == room) return TOO_MANY_TOKENS;
      tokens[count] = (struct token){kind, start, s.at};
      expected = is_key ? COLON : COMMA_OR_END;
      if (kind == OBJECT || kind == ARRAY) {
        if (++depth > MAX_DEPTH) return TOO_DEEP;
        tokens[count].end = open;
        open = count;
        expected = kind == OBJECT ? KEY_OR_END : VALUE_OR_END;
      }
      count++;
    }
  }
}
