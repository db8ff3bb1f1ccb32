// bench: convolution random(50000) zeros(50000) 50000 8
#include "../../c_programs/cases/convolution.c"
