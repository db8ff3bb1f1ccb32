// bench: lz4_compress json(1000000) 1000000 zeros(1000000) 1000000
// bench: lz4_decompress previous(3) previous(0) zeros(1000000) 1000000
#include "../../../samples/lz4.c"
