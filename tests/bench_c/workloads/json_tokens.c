// bench: json_tokens json(1000000) 1000000 zeros(600000) 200000
#include "../../../samples/json_tokens.c"
