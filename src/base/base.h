/* What every solver file uses: the C library's basics, memory, growable vectors and errors. */
#ifndef STALOC_BASE_BASE_H
#define STALOC_BASE_BASE_H

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "base/failure.h"
#include "base/macros.h"
#include "base/memory.h"
#include "base/tolerance.h"

/* No index. */
enum { NONE = -1 };

/* A zeroed vector is empty. Its items belong to the scope of its first push, or of RESERVE. */
#define VECTOR(type)                                                                                         \
    struct {                                                                                                 \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                                \
        int count, capacity;                                                                                 \
    }

typedef VECTOR(int) Ints;
typedef VECTOR(int64_t) Ids;
typedef VECTOR(double) Doubles;

void *vector_grow(void *items, int *capacity, int64_t needed, size_t size);

/* Makes room for `extra` more items. */
#define RESERVE(vector, extra)                                                                               \
    ((int64_t)(vector).count + (extra) > (vector).capacity                                                   \
         ? (void)((vector).items = vector_grow((vector).items, &(vector).capacity,                           \
                                               (int64_t)(vector).count + (extra), sizeof *(vector).items))   \
         : (void)0)
/* The value must not itself read or change the vector's count. */
#define PUSH(vector, ...) (RESERVE(vector, 1), (void)((vector).items[(vector).count++] = (__VA_ARGS__)))
#define APPEND(vector, more, more_count)                                                                     \
    do {                                                                                                     \
        RESERVE(vector, more_count);                                                                         \
        for (int appended_ = 0, total_ = (more_count); appended_ < total_; appended_++)                      \
            (vector).items[(vector).count++] = (more)[appended_];                                            \
    } while (0)
#define ASSIGN(vector, from)                                                                                 \
    do {                                                                                                     \
        int assigned_ = (from).count; /* read first, as `from` may be the vector itself */                   \
        (vector).count = 0;                                                                                  \
        APPEND(vector, (from).items, assigned_);                                                             \
    } while (0)
#define REVERSE(vector)                                                                                      \
    for (int front_ = 0, back_ = (vector).count - 1; front_ < back_; front_++, back_--)                      \
    SWAP(__typeof__(*(vector).items), (vector).items[front_], (vector).items[back_])
#define POP(vector) ((vector).items[--(vector).count])
#define LAST(vector) ((vector).items[(vector).count - 1])

/* An empty vector whose items already belong to the current scope. */
Ints ints_with_room(int capacity);

/* The indices whose flag is set; all of them if `flags` is NULL. */
Ints flagged_indices(const bool *flags, int count);

bool *flags_of(const Ints *indices, int count);
/* Fills the slot with the last item, and returns that item. */
static inline int ints_remove_at(Ints *ints, int slot)
{
    int moved = POP(*ints);
    ints->items[slot] = moved;
    return moved;
}
int *ints_filled(int count, int value);
/* Where each number stands in a permutation. */
int *ints_inverse(const int *order, int count);
int *ints_identity(int count);
double *doubles_filled(int count, double value);
double doubles_sum(const double *values, int count);

static inline double clamp(double value, double low, double high)
{
    if (value < low)
        return low;
    return value > high ? high : value;
}

/* Polls on every 1024th step of a loop whose steps are short. */
static inline void poll_at(int64_t step)
{
    if ((step & 1023) == 1023)
        host_poll();
}

#endif
