/* Makes a best choice of exactly k from two that are both best at one price. */
#ifndef STALOC_LINE_SPLICE_H
#define STALOC_LINE_SPLICE_H

/*
 * For two ascending vectors with fewer and more than k items. The result replaces `many`: it starts as that
 * and ends as `few`, changing over where a step of one lies within a step of the other.
 */
#define SPLICE(few, many, k)                                                                                 \
    do {                                                                                                     \
        int lead_ = (k) - (few).count, at_ = 0;                                                              \
        while (at_ < (few).count && (many).items[at_ + lead_] > (few).items[at_])                            \
            at_++;                                                                                           \
        for (; at_ < (few).count; at_++)                                                                     \
            (many).items[at_ + lead_] = (few).items[at_];                                                    \
        (many).count = (k);                                                                                  \
    } while (0)

#endif
