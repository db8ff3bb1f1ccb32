// bench: quicksort random(30000) 30000
#include "../../c_programs/cases/quicksort.c"
