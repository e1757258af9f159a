/* How far apart the members of two clusters can be. */
#ifndef STALOC_SITES_DISPERSION_FEW_SPANS_H
#define STALOC_SITES_DISPERSION_FEW_SPANS_H

#include "sites/dispersion/few/partition.h"

/*
 * Tightens the spans of the two halves of a split, which start as those of the whole. Unless distances are
 * straight, `shorter` must hold the row of the added centre.
 */
void measure_spans(Clusters *clusters, int kept, int added);

#endif
