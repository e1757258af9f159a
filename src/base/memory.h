/*
 * Counted memory in nested scopes. Closing a scope frees what was allocated since it opened, and a failure
 * frees everything, so solvers seldom free single blocks.
 */
#ifndef STALOC_BASE_MEMORY_H
#define STALOC_BASE_MEMORY_H

#include <stddef.h>

typedef struct MemoryBlock MemoryBlock;
typedef MemoryBlock *Scope;

typedef struct {
    MemoryBlock *newest;
    size_t used, peak, limit;
} Memory;

/* The current run's. */
extern Memory *current_memory;

/* Zeroed, and never NULL. */
void *memory_new(size_t count, size_t size);
void *memory_copy(const void *items, size_t count, size_t size);
/* The block stays in its scope; a NULL one joins the innermost. Added bytes are not zeroed. */
void *memory_resize(void *items, size_t count, size_t size);
void memory_free(void *items);
/* For a host that does not own its blocks as a whole. */
void memory_free_all(void);

Scope scope_open(void);
void scope_close(Scope scope);
/* Lets a block, if not NULL, outlive `scope`. */
void scope_keep(Scope scope, void *items);

size_t memory_available(void);
_Noreturn void memory_fail_over_limit(void);

#define NEW(type, count) ((type *)memory_new((size_t)(count), sizeof(type)))
#define COPY(items, count) memory_copy((items), (size_t)(count), sizeof *(items))

#endif
