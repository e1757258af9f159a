/* Making and splitting the clusters. */
#ifndef STALOC_SITES_DISPERSION_FEW_CLUSTERS_H
#define STALOC_SITES_DISPERSION_FEW_CLUSTERS_H

#include "sites/dispersion/few/partition.h"

/* It holds at most `most` clusters, and fewer if memory is short. */
Clusters *clusters_new(Dispersal *dispersal, int most);

/* Goes back to one cluster. */
void clusters_reset(Clusters *clusters);

/* The cluster must have two members, and there must be room. Its far side becomes the last cluster. */
void clusters_split(Clusters *clusters, int cluster);

void clusters_set_threshold(Clusters *clusters, double threshold);

/*
 * Splits until each cluster is well within the threshold, so that it holds at most one site of a solution.
 * False if the room or the work ran out first.
 */
bool clusters_narrow(Clusters *clusters, int64_t until);

#endif
