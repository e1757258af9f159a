#include "base/memory.h"

#include <string.h>

#include "base/failure.h"
#include "base/macros.h"

Memory *current_memory;

/* Blocks form a list in order of allocation, in which an empty block marks the start of a scope. */
struct MemoryBlock {
    _Alignas(8) MemoryBlock *older;
    MemoryBlock *newer;
    size_t bytes;
};

static MemoryBlock *header_of(void *items)
{
    return (MemoryBlock *)items - 1;
}

static void link_neighbours(MemoryBlock *block)
{
    if (block->older)
        block->older->newer = block;
    if (block->newer)
        block->newer->older = block;
    else
        current_memory->newest = block;
}

static void unlink_block(const MemoryBlock *block)
{
    if (block->older)
        block->older->newer = block->newer;
    if (block->newer)
        block->newer->older = block->older;
    else
        current_memory->newest = block->older;
}

size_t memory_available(void)
{
    const Memory *memory = current_memory;
    return memory->limit > memory->used ? memory->limit - memory->used : 0;
}

void memory_fail_over_limit(void)
{
    fail(FAILURE_MEMORY, "Raise staloc.memory_limit, or use less input or a smaller radius.",
         "the call needs more memory than staloc.memory_limit (%zu kB)", current_memory->limit / 1024);
}

void *memory_resize(void *items, size_t count, size_t size)
{
    Memory *memory = current_memory;
    MemoryBlock *old = items ? header_of(items) : NULL;
    size_t old_bytes = old ? old->bytes : 0;
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) ||
        __builtin_add_overflow(bytes, sizeof(MemoryBlock), &bytes) || bytes > memory_available() + old_bytes)
        memory_fail_over_limit();

    MemoryBlock *block = host_resize(old, bytes);
    if (!block)
        fail(FAILURE_MEMORY, "The server has less free memory than staloc.memory_limit allows.",
             "out of memory on a request of %zu bytes", bytes);
    if (!old_bytes)
        *block = (MemoryBlock){.older = memory->newest};
    block->bytes = bytes;
    link_neighbours(block);
    memory->used += bytes - old_bytes;
    memory->peak = MAX(memory->peak, memory->used);
    return block + 1;
}

/* Copies the items, or writes zeros for NULL. Touching fresh pages is slow enough to delay a cancel. */
static void *filled_block(const char *items, size_t count, size_t size)
{
    const size_t slice = (size_t)16 << 20;
    char *block = memory_resize(NULL, count, size);
    for (size_t done = 0; done < count * size; done += slice) {
        if (done)
            host_poll();
        if (items)
            memcpy(block + done, items + done, MIN(slice, count * size - done));
        else
            memset(block + done, 0, MIN(slice, count * size - done));
    }
    return block;
}

void *memory_new(size_t count, size_t size)
{
    return filled_block(NULL, count, size);
}

void *memory_copy(const void *items, size_t count, size_t size)
{
    return filled_block(items, count, size);
}

void memory_free(void *items)
{
    if (!items)
        return;
    MemoryBlock *block = header_of(items);
    unlink_block(block);
    current_memory->used -= block->bytes;
    host_release(block);
}

void memory_free_all(void)
{
    while (current_memory->newest)
        memory_free(current_memory->newest + 1);
}

Scope scope_open(void)
{
    return header_of(memory_resize(NULL, 0, 0));
}

void scope_close(Scope scope)
{
    while (current_memory->newest != scope)
        memory_free(current_memory->newest + 1);
    memory_free(scope + 1);
}

void scope_keep(Scope scope, void *items)
{
    if (!items)
        return;
    MemoryBlock *block = header_of(items);
    unlink_block(block);
    block->older = scope->older;
    block->newer = scope;
    link_neighbours(block);
}
