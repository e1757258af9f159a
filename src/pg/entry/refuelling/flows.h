/* The source "flows", whose two ends are each node ids or points. */
#ifndef STALOC_PG_ENTRY_REFUELLING_FLOWS_H
#define STALOC_PG_ENTRY_REFUELLING_FLOWS_H

#include "pg/entry/chargers/terminals.h"

typedef struct {
    Ids ids; /* ascending */
    Doubles weights;
    Ids end_ids; /* per terminal, its flow's id */
} FlowRows;

/* Adds each flow's origin and destination to the terminals. */
FlowRows read_flows(Terminals *terminals);

#endif
