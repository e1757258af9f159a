#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>

static void run_check(void *input)
{
    check_input(*(Input *)input);
}

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t size)
{
    const char *failure = failure_of(run_check, &(Input){.bytes = bytes, .size = size});
    if (failure) {
        fprintf(stderr, "%s\n", failure);
        abort();
    }
    return 0;
}

void take_bytes(Input *input, void *to, size_t size)
{
    size_t taken = MIN(size, input->size);
    memset(to, 0, size);
    if (taken)
        memcpy(to, input->bytes, taken);
    *input = (Input){.bytes = input->bytes + taken, .size = input->size - taken};
}

unsigned take_byte(Input *input)
{
    unsigned char byte;
    take_bytes(input, &byte, 1);
    return byte;
}

#define EXPECT_SAME_ITEMS(a, b)                                                                              \
    do {                                                                                                     \
        EXPECT((a).count == (b).count);                                                                      \
        EXPECT(memcmp((const char *)(a).items, (const char *)(b).items,                                      \
                      sizeof *(a).items *(size_t)(a).count) == 0);                                           \
    } while (0)

void expect_same_shape(const Shape *actual, const Shape *expected)
{
    EXPECT(actual->srid == expected->srid);
    EXPECT(actual->contents == expected->contents);
    EXPECT(actual->wraps == expected->wraps);
    EXPECT_SAME_ITEMS(actual->points, expected->points);
    EXPECT_SAME_ITEMS(actual->lines.vertices, expected->lines.vertices);
    EXPECT_SAME_ITEMS(actual->lines.first_vertex, expected->lines.first_vertex);
    EXPECT_SAME_ITEMS(actual->lines.first_part, expected->lines.first_part);
}
