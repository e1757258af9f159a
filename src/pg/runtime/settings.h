/* The staloc.* settings. */
#ifndef STALOC_PG_RUNTIME_SETTINGS_H
#define STALOC_PG_RUNTIME_SETTINGS_H

#include <stdbool.h>

extern double setting_time_limit;
extern int setting_memory_limit_kb;
extern bool setting_progress_notices;

#endif
