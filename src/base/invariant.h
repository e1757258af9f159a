/* Assertions for the unit tests and the truth tests, which build with STALOC_CHECKED. */
#ifndef STALOC_BASE_INVARIANT_H
#define STALOC_BASE_INVARIANT_H

#ifdef STALOC_CHECKED
#define IS_CHECKED_BUILD 1
#else
#define IS_CHECKED_BUILD 0
#endif

_Noreturn void invariant_failed(const char *file, int line, const char *condition);

/* Every build compiles the condition, but only a checked one evaluates it. It must not poll or change state.
 */
#define INVARIANT(condition)                                                                                 \
    (IS_CHECKED_BUILD && !(condition) ? invariant_failed(__FILE__, __LINE__, #condition) : (void)0)

#endif
