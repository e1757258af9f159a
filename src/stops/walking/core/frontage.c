/*
 * Along a kerb, the set in reach grows where a stretch starts and shrinks where one ends. It is locally
 * maximal exactly between a start and an end that follows it directly: a peak. Any stop can slide to a peak
 * of its kerb without losing a row or changing its cost.
 */
#include "stops/walking/core/frontage.h"

enum { WORD_BITS = 64 };

static int count_starting_by(Frontage frontage, double at)
{
    int low = 0;
    for (int high = frontage.count; low < high;) {
        int middle = low + (high - low) / 2;
        if (frontage.stretches[middle].from <= at)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

Frontage frontage_near(Frontage frontage, Extent extent)
{
    if (frontage.count == 0)
        return frontage;
    double earliest =
        extent.from - frontage.longest - FILTER_MARGIN * (extent.from + frontage.longest) - DBL_MIN;
    int first = count_starting_by(frontage, earliest);
    frontage.count = count_starting_by(frontage, extent.to) - first;
    frontage.stretches += first;
    return frontage;
}

Peaks peaks_new(void)
{
    Peaks peaks = {0};
    RESERVE(peaks.list, 1);
    RESERVE(peaks.stretches, 1);
    RESERVE(peaks.ends, 1);
    return peaks;
}

static double weight_of(const double *weights, int row)
{
    return weights ? weights[row] : 1;
}

void peaks_find(Peaks *peaks, Frontage frontage, Extent extent, const double *weights)
{
    Frontage near = frontage_near(frontage, extent);
    peaks->list.count = 0;
    peaks->stretches.count = 0;
    peaks->ends.count = 0;
    for (int i = 0; i < near.count; i++) {
        Stretch stretch = near.stretches[i];
        if (weight_of(weights, stretch.point) == 0 || !stretch_meets(stretch, extent))
            continue;
        stretch.from = MAX(stretch.from, extent.from);
        PUSH(peaks->stretches, stretch);
        if (stretch.to < extent.to)
            PUSH(peaks->ends, (Keyed){stretch.to, stretch.point});
    }
    sort_keyed(peaks->ends.items, peaks->ends.count);
    /* All the others end together, which makes one peak at most. */
    PUSH(peaks->ends, (Keyed){extent.to, NONE});

    const Stretch *stretches = peaks->stretches.items;
    double weight = 0;
    for (int ended = 0, started = 0; started < peaks->stretches.count; ended++) {
        Keyed end = peaks->ends.items[ended];
        int before = started;
        for (; started < peaks->stretches.count && stretches[started].from <= end.key; started++)
            weight += weight_of(weights, stretches[started].point);
        if (started > before)
            PUSH(peaks->list, (Peak){.foot = stretches[before].from,
                                     .top = {stretches[started - 1].from, end.key},
                                     .weight = weight});
        if (end.index != NONE)
            weight -= weight_of(weights, end.index);
    }
}

ColumnWriter column_writer_new(int row_count)
{
    return (ColumnWriter){.spans = {.row_count = row_count, .edges = lists_new()},
                          .bits = NEW(uint64_t, row_count / WORD_BITS + 1)};
}

void column_write(ColumnWriter *writer, Frontage frontage, double at)
{
    Frontage near = frontage_near(frontage, (Extent){at, at});
    int lowest = INT_MAX, highest = 0;
    host_poll();
    for (int i = 0; i < near.count; i++) {
        if (!stretch_holds(near.stretches[i], at))
            continue;
        int row = near.stretches[i].point;
        writer->bits[row / WORD_BITS] |= UINT64_C(1) << (row % WORD_BITS);
        lowest = MIN(lowest, row);
        highest = MAX(highest, row);
    }
    /* A span starts or ends wherever a row's bit differs from the one before. */
    uint64_t carry = 0;
    for (int word = lowest / WORD_BITS; word <= (highest + 1) / WORD_BITS; word++) {
        uint64_t bits = writer->bits[word];
        for (uint64_t edges = bits ^ (bits << 1 | carry); edges; edges &= edges - 1)
            lists_add(&writer->spans.edges, word * WORD_BITS + __builtin_ctzll(edges));
        carry = bits >> (WORD_BITS - 1);
        writer->bits[word] = 0;
    }
    lists_close(&writer->spans.edges);
}
