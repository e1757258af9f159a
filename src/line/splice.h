/* Makes a best choice of exactly k from two that are both best at one price. */
#ifndef STALOC_LINE_SPLICE_H
#define STALOC_LINE_SPLICE_H

#include "base/base.h"

/*
 * `few` and `many` ascend, and have fewer and more than k items. The result replaces `many`: it starts as
 * that and ends as `few`, changing over where a step of one lies within a step of the other. By the Monge
 * property, exchanging the tails there loses nothing in sum, so both mixtures are best at that price too.
 * It is a macro as the items are numbers of spans for one caller, and positions for the other.
 */
#define SPLICE(few, many, k)                                                                                 \
    do {                                                                                                     \
        INVARIANT((few).count < (k) && (k) < (many).count);                                                  \
        int lead_ = (k) - (few).count, at_ = 0;                                                              \
        while (at_ < (few).count && (many).items[at_ + lead_] > (few).items[at_])                            \
            at_++;                                                                                           \
        for (; at_ < (few).count; at_++)                                                                     \
            (many).items[at_ + lead_] = (few).items[at_];                                                    \
        (many).count = (k);                                                                                  \
    } while (0)

#endif
