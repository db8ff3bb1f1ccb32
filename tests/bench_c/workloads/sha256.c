// bench: sha256 random(262144) 262144 zeros(32)
#include "../../../samples/sha256.c"
