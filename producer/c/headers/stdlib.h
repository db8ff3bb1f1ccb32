/* Absolute values and abort, which is a trap. */
#pragma once

#include <stddef.h>

int abs(int number);
long labs(long number);
long long llabs(long long number);
_Noreturn void abort(void);

/* Declared only so that a use gets an error that names the construct. */
void *malloc(size_t size);
void *calloc(size_t count, size_t size);
void *realloc(void *old, size_t size);
void free(void *old);
