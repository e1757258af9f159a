/* A graph whose demand edges are to be covered, and graphs that are derived from it. */
#ifndef STALOC_EDGES_STREETS_H
#define STALOC_EDGES_STREETS_H

#include "base/run.h"
#include "graph/balls.h"

/* A stretch of an edge. `from` may be above `to`. */
typedef struct {
    int edge;
    double from, to;
} Segment;

typedef VECTOR(Segment) Segments;

typedef struct Streets {
    Graph graph;
    VECTOR(bool) is_demand;
    double radius;
    double tolerance; /* a gap no longer than this counts as covered */

    const struct Streets *parent; /* NULL for the user's network */
    Segments segments;            /* what each edge is made of in the parent */
    Doubles segment_starts;       /* beside them, how far along its edge each starts */
    Ints first_segment;           /* per edge, and one past the last */
} Streets;

Streets *streets_new(const Graph *graph, const bool *is_demand, double radius);
/* Widens the tolerance, for lengths and positions from coordinates, which may be off by `error`. */
void streets_allow_for(Streets *streets, double error);

/* Balls that hold every node which a facility may count as covering. */
Balls streets_balls(const Streets *streets);

/* The point of an edge that is furthest from some sources, none of which is inside it. Sets that distance. */
static inline GraphPoint furthest_point(const Graph *graph, const double *distances, int index,
                                        double *distance)
{
    Edge edge = graph->edges.items[index];
    double a = distances[edge.ends[0]], b = distances[edge.ends[1]];
    *distance = (a + b + edge.length) / 2;
    if (isinf(*distance))
        return (GraphPoint){index, edge.length / 2};
    return (GraphPoint){index, clamp(*distance - a, 0, edge.length)};
}

/* Starts a graph on the parent's nodes. Push an edge's segments, then close it; link the graph at the end. */
Streets *streets_derive(const Streets *parent);
void streets_close_edge(Streets *streets, int from, int to, double length, bool is_demand);
/* The same for an edge that is as long as its segments together. */
void streets_close_chain(Streets *streets, int from, int to, bool is_demand);

/* Moves points up to an ancestor. Points beyond an edge's segments go to the end of the last. */
void streets_lift(const Streets *streets, const Streets *ancestor, GraphPoints *points);

/* The stretches of demand edges that the facilities leave uncovered, in order. Some have no length. */
Segments streets_gaps(const Streets *streets, const GraphPoints *facilities);

/* The same, where each facility's reach is shorter by its entry in `setbacks`, unless that is NULL. */
Segments streets_gaps_set_back(const Streets *streets, const GraphPoints *facilities, const double *setbacks);

/* The same streets, cut so that only the gaps are demand. The old nodes keep their numbers. */
Streets *streets_less(const Streets *streets, const GraphPoints *facilities);
Streets *streets_cut_to(const Streets *streets, const Segments *gaps);

/* Cutting at whole multiples of the radius keeps a unit that the lengths share with it. */
typedef enum { INTO_EQUAL_PARTS, AT_MULTIPLES } Splitting;

/* The same streets, with no edge longer than the radius. */
Streets *streets_split(const Streets *streets, Splitting splitting);
bool streets_are_split(const Streets *streets);

#endif
