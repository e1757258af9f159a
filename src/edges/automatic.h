/* Method 'auto', for facilities anywhere along the edges. */
#ifndef STALOC_EDGES_AUTOMATIC_H
#define STALOC_EDGES_AUTOMATIC_H

#include "edges/plan.h"

EdgePlan cover_automatically(const Streets *streets);

#endif
