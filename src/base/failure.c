#include "base/failure.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/tolerance.h"

void fail(Failure failure, const char *hint, const char *format, ...)
{
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    host_fail(failure, message, hint);
}

void verify(bool holds, const char *claim)
{
    if (!holds)
        fail(FAILURE_INTERNAL, "This is a fault in staloc. Please report it with the input.",
             "the solution failed its check that %s", claim);
}

void verify_objective(double claimed, double recomputed)
{
    if (!isfinite(recomputed) || !(fabs(claimed - recomputed) <= CHECK_TOLERANCE * fabs(recomputed)))
        fail(FAILURE_INTERNAL, NULL, "the solution's objective is %.17g, but its rows give %.17g", claimed,
             recomputed);
}

void invariant_failed(const char *file, int line, const char *condition)
{
    fail(FAILURE_INTERNAL, NULL, "%s:%d: the invariant %s does not hold", file, line, condition);
}
