#include "stops/walking/core/kerbs.h"

#include "geo/reach.h"

/* Cutting a circle and placing a stop each round a few times, in units of the space's resolution. */
enum { RIM_RESOLUTIONS = 4 };

Kerbs kerbs_of_routes(const MeasuredLines *routes, const double *costs)
{
    Kerbs kerbs = {.path = routes->path};
    const double *positions = routes->path.positions.items;
    for (int i = 0; i < routes->pieces.count; i++) {
        int piece = routes->pieces.items[i], route = routes->line_of.items[piece];
        if (i == 0 || LAST(kerbs.list).last_place != piece)
            PUSH(kerbs.list, (Kerb){.line = route,
                                    .first_place = piece,
                                    .extent.from = positions[piece],
                                    .cost = costs[route]});
        LAST(kerbs.list).last_place = piece + 1;
        LAST(kerbs.list).extent.to = positions[piece + 1];
        poll_at(i);
    }
    return kerbs;
}

Path kerb_path(const Kerbs *kerbs, int kerb)
{
    const Kerb *own = &kerbs->list.items[kerb];
    Path path = kerbs->path;
    path.places.items += own->first_place;
    path.positions.items += own->first_place;
    path.places.count = own->last_place - own->first_place + 1;
    path.positions.count = path.places.count;
    return path;
}

Place stand_place(const Kerbs *kerbs, Stand stand)
{
    Path path = kerb_path(kerbs, stand.kerb);
    return path_at(&path, stand.at);
}

void kerb_outline(const Kerbs *kerbs, int kerb, Extent extent, Outline *outline)
{
    Path path = kerb_path(kerbs, kerb);
    const double *positions = path.positions.items;
    outline->count = 0;
    PUSH(*outline, (Corner){.at = extent.from, .xyz = path_at(&path, extent.from).xyz});
    int place = count_at_most(positions, path.positions.count, extent.from);
    for (; place < path.positions.count && positions[place] < extent.to; place++)
        PUSH(*outline, (Corner){.at = positions[place], .xyz = path.places.items[place].xyz});
    PUSH(*outline, (Corner){.at = extent.to, .xyz = path_at(&path, extent.to).xyz});
}

Spacing spacing_on(const Kerbs *kerbs, double min_spacing)
{
    const Path *path = &kerbs->path;
    double resolution = 0;
    for (int place = 0; place < path->places.count; place++) {
        double reach = min_spacing + path->positions.items[place];
        resolution = MAX(resolution, space_resolution(path->space, path->places.items[place].at, reach));
        poll_at(place);
    }
    double margin = RIM_RESOLUTIONS * resolution;
    return (Spacing){.least = MAX(min_spacing - 2 * margin, 0), .rim = MAX(min_spacing - margin, 0)};
}

/* By insertion, as they are few or nearly in order. */
static void sort_extents(Extents *extents)
{
    Extent *items = extents->items;
    for (int i = 1; i < extents->count; i++) {
        for (int j = i; j > 0 && items[j].from < items[j - 1].from; j--)
            SWAP(Extent, items[j], items[j - 1]);
        poll_at(i);
    }
}

void extents_between(Extent whole, Extents *blocked, Extents *clear)
{
    bool is_touched = false;
    double from = whole.from;
    sort_extents(blocked);
    clear->count = 0;
    for (int i = 0; i < blocked->count; i++) {
        Extent block = blocked->items[i];
        if (block.to < whole.from || block.from > whole.to)
            continue;
        is_touched = true;
        if (block.from > from)
            PUSH(*clear, (Extent){from, block.from});
        from = MAX(from, block.to);
    }
    if (from < whole.to || !is_touched)
        PUSH(*clear, (Extent){from, whole.to});
}

void kerbs_keep_away(Kerbs *kerbs, const Points *points, Spacing spacing)
{
    if (points->count == 0 || spacing.least == 0)
        return;
    const Space *space = kerbs->path.space;
    PointIndex index = index_build(space, places_of(space, points->items, points->count), points->count);
    Reach reach = reach_new(&index);
    Kerbs kept = {.path = kerbs->path};
    Extents blocked = {0}, clear = {0};
    for (int kerb = 0; kerb < kerbs->list.count; kerb++) {
        host_poll();
        Path path = kerb_path(kerbs, kerb);
        reach_find(&reach, &path, spacing.rim);
        blocked.count = 0;
        for (int i = 0; i < reach.stretches.count; i++)
            PUSH(blocked, (Extent){reach.stretches.items[i].from, reach.stretches.items[i].to});
        Kerb part = kerbs->list.items[kerb];
        int first_place = part.first_place, inner_places = path.positions.count - 2;
        extents_between(part.extent, &blocked, &clear);
        for (int i = 0; i < clear.count; i++) {
            part.extent = clear.items[i];
            part.first_place =
                first_place + count_below(path.positions.items + 1, inner_places, part.extent.from);
            part.last_place =
                first_place + 1 + count_below(path.positions.items + 1, inner_places, part.extent.to);
            PUSH(kept.list, part);
        }
    }
    memory_free(kerbs->list.items);
    *kerbs = kept;
}
