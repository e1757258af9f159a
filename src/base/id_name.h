/* The part of the host interface for messages that name an item. */
#ifndef STALOC_BASE_ID_NAME_H
#define STALOC_BASE_ID_NAME_H

#include <stdint.h>

/* The id as the user wrote it, cut short if it is very long. An int64_t may stand for a text: never print it.
 */
const char *id_name(int64_t id);

#endif
