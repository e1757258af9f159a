/* Small generic operations. */
#ifndef STALOC_BASE_MACROS_H
#define STALOC_BASE_MACROS_H

#undef MIN
#undef MAX
/* Each argument is evaluated once. The names are unique, so that these can nest. */
#define MIN(a, b) PICK(a, <, b, __COUNTER__)
#define MAX(a, b) PICK(a, >, b, __COUNTER__)
#define PICK(a, wins, b, unique) PICK_NAMED(a, wins, b, unique)
#define PICK_NAMED(a, wins, b, unique)                                                                       \
    __extension__({                                                                                          \
        __typeof__((a) + (b)) first##unique = (a), second##unique = (b);                                     \
        first##unique wins second##unique ? first##unique : second##unique;                                  \
    })
#define LENGTH_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define SWAP(type, a, b)                                                                                     \
    do {                                                                                                     \
        type swapped_ = (a);                                                                                 \
        (a) = (b);                                                                                           \
        (b) = swapped_;                                                                                      \
    } while (0)

#endif
