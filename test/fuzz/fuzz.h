/* What the libFuzzer targets share. They use the unit tests' host and EXPECT. */
#ifndef STALOC_TEST_FUZZ_H
#define STALOC_TEST_FUZZ_H

#include "../unit/harness.h"
#include "pg/io/ewkb.h"

typedef struct {
    const unsigned char *bytes;
    size_t size;
} Input;

/* Each target defines this. It runs as a solve of its own, and any failure is a finding. */
void check_input(Input input);

/* Both take from the front. An input that has run out gives zeros. */
unsigned take_byte(Input *input);
void take_bytes(Input *input, void *to, size_t size);

/* Coordinates must agree bit for bit. */
void expect_same_shape(const Shape *actual, const Shape *expected);

#endif
