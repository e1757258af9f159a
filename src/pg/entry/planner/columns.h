/* The planner's columns of sites and demand, each as the reader takes it and as a question holds it. */
#ifndef STALOC_PG_ENTRY_PLANNER_COLUMNS_H
#define STALOC_PG_ENTRY_PLANNER_COLUMNS_H

#include "pg/entry/sites/input.h"

#define OPTIONAL_NUMBER(column_name, more_flags, fallback)                                                   \
    ((Column){.name = (column_name),                                                                         \
              .kind = COLUMN_NUMBER,                                                                         \
              .flags = MAY_BE_MISSING | MAY_BE_NULL | (more_flags),                                          \
              .default_number = (fallback)})

/* NAN stands for NULL, which the reader would refuse as a value. */
#define LOAD_COLUMN OPTIONAL_NUMBER("load", 0, NAN)
#define RADIUS_COLUMN OPTIONAL_NUMBER("radius", MAY_BE_INFINITE, NAN)

/* Per demand point, its part of the row's load, or else its weight. */
double *loads_of(const SiteInput *input, const Column *load);

/*
 * Per site, its own radius, else the argument `radius`, else INFINITY. If a polygon site has neither, the
 * input's travel is cut down to the pairs in reach, and no radius is left. `unlimited` gets a site without
 * any.
 */
double *radii_of(Call *call, SiteInput *input, const Column *radius, int *unlimited);

/* Per demand point, whether some site has it within its radius. */
bool *points_in_reach(const SiteInput *input, const double *radii);

#endif
