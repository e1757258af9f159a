/* The solver for quotas. */
#ifndef STALOC_COVER_QUOTA_PARTIAL_H
#define STALOC_COVER_QUOTA_PARTIAL_H

#include "cover/cover.h"
#include "cover/quota/quota.h"

typedef struct {
    Ints columns; /* ascending */
    Outcome outcome;
} Choice;

/*
 * Rows without a column are allowed. `required` flags columns that must be chosen and count toward the
 * limits; it may be NULL, and must be with `needed`. The result is checked.
 */
Choice partial_cover_solve(const Quota *quota, const bool *required, CoverMethod method);

/* Each fails with a message for the user: if the required columns pass a limit, or the method keeps to none.
 */
void quota_check_required(const Quota *quota, int count, double cost);
void quota_refuse_full_cover_method(CoverMethod method);

#endif
