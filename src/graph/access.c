/* The ways between a road map and the points beside it. */
#include "graph/road_map.h"

/* For more points, indexing all edges is quicker than a pass over them for each. */
enum { MOST_SCANNED_POINTS = 400 };

/* An edge may end inside a piece of its line, so each of its pieces is indexed as far as the edge runs. */
typedef struct {
    int edge, piece;
    double shares[2];
} SoundPiece;

typedef struct SoundPieces {
    VECTOR(SoundPiece) pieces; /* none if any edge will do */
    VECTOR(Place) ends;        /* two for each */
    PointIndex index;
    bool is_for_all_rules; /* they are the pieces near the only points to come, sound or not */
} SoundPieces;

static void add_pieces(SoundPieces *sound, const Network *network, int edge, const bool *starts_piece)
{
    const EdgeOrigin *origin = &network->origins[edge];
    for (int place = origin->first_place; place < origin->last_place; place++) {
        if (!starts_piece[place])
            continue;
        SoundPiece piece = {.edge = edge, .piece = place, .shares = {0, 1}};
        if (place == origin->first_place)
            piece.shares[0] = origin->shares[0];
        if (place + 1 == origin->last_place)
            piece.shares[1] = origin->shares[1];
        PUSH(sound->pieces, piece);
        for (int end = 0; end < 2; end++)
            PUSH(sound->ends,
                 spot_place(&network->lines, (Spot){.piece = place, .share = piece.shares[end]}));
    }
}

static SoundPieces *index_pieces_of(const Network *network, const Ints *edges)
{
    SoundPieces *sound = NEW(SoundPieces, 1);
    if (edges->count == 0)
        return sound;
    bool *starts_piece = flags_of(&network->lines.pieces, network->lines.path.places.count);
    for (int i = 0; i < edges->count; i++) {
        add_pieces(sound, network, edges->items[i], starts_piece);
        poll_at(i);
    }
    Ints starts = ints_with_room(sound->pieces.count);
    for (int i = 0; i < sound->pieces.count; i++)
        PUSH(starts, 2 * i);
    sound->index = index_build_segments(network->lines.path.space, sound->ends.items, &starts);
    memory_free(starts.items);
    memory_free(starts_piece);
    return sound;
}

static Ints sound_edges(const RoadMap *roads)
{
    Ints edges = {0};
    for (int edge = 0; edge < roads->network->graph.edges.count; edge++)
        if (roads->kinds[edge] == ROAD_SOUND)
            PUSH(edges, edge);
    return edges;
}

static SoundPieces *index_sound_pieces(const RoadMap *roads)
{
    Ints edges = sound_edges(roads);
    if (edges.count == roads->network->graph.edges.count)
        edges.count = 0;
    SoundPieces *sound = index_pieces_of(roads->network, &edges);
    memory_free(edges.items);
    return sound;
}

/* A ball around an edge's start that holds all its pieces. */
typedef struct {
    Vec3 start;
    double radius;
} EdgeBall;

static EdgeBall ball_of(const Network *network, int edge)
{
    EdgeBall ball = {.start = network_end_place(network, edge, 0).xyz};
    for (int place = network->origins[edge].first_place; place <= network->origins[edge].last_place; place++)
        ball.radius =
            MAX(ball.radius, chord_squared(ball.start, network->lines.path.places.items[place].xyz));
    ball.radius = sqrt(ball.radius) + 2 * network->lines.path.sag;
    return ball;
}

/* The nearest edge is no further than the nearest start, so its ball comes that near. */
static void flag_near_balls(const EdgeBall *balls, int count, Vec3 to, bool *is_near)
{
    double nearest = INFINITY;
    for (int i = 0; i < count; i++)
        nearest = MIN(nearest, chord_squared(balls[i].start, to));
    nearest = sqrt(nearest) + coordinate_error(fabs(to.x) + fabs(to.y) + fabs(to.z));
    for (int i = 0; i < count; i++) {
        double reach = (nearest + balls[i].radius) * (1 + FILTER_MARGIN);
        is_near[i] |= chord_squared(balls[i].start, to) <= reach * reach;
    }
}

void road_map_expect_only(RoadMap *roads, const Points *points, bool takes_any_edge)
{
    const Network *network = roads->network;
    if (points->count == 0 || points->count > MOST_SCANNED_POINTS || !network->has_geometry)
        return;
    Ints edges = sound_edges(roads);
    if (takes_any_edge || edges.count == 0)
        edges = flagged_indices(NULL, network->graph.edges.count);
    EdgeBall *balls = NEW(EdgeBall, edges.count);
    bool *is_near = NEW(bool, edges.count);
    for (int i = 0; i < edges.count; i++) {
        balls[i] = ball_of(network, edges.items[i]);
        poll_at(i);
    }
    for (int point = 0; point < points->count; point++) {
        host_poll();
        flag_near_balls(balls, edges.count, place_of(network->lines.path.space, points->items[point]).xyz,
                        is_near);
    }
    Ints near = {0};
    for (int i = 0; i < edges.count; i++)
        if (is_near[i])
            PUSH(near, edges.items[i]);
    roads->sound_pieces = index_pieces_of(network, &near);
    roads->sound_pieces->is_for_all_rules = true;
    memory_free(balls);
}

/* Sets the spot's edge, or NONE if any edge will do. */
static Spot spot_for(RoadMap *roads, const Place *place, bool takes_any_edge, int *edge)
{
    MeasuredLines *lines = &roads->network->lines;
    if (!takes_any_edge && !roads->sound_pieces)
        roads->sound_pieces = index_sound_pieces(roads);
    const SoundPieces *sound = roads->sound_pieces;
    if (!sound || (takes_any_edge && !sound->is_for_all_rules) || sound->pieces.count == 0) {
        *edge = NONE;
        measured_index(lines);
        return nearest_spot(lines, place);
    }
    const SoundPiece *piece = &sound->pieces.items[index_nearest_segment(&sound->index, place->xyz) / 2];
    Spot spot = spot_on_piece(lines, piece->piece, place);
    spot.share = clamp(spot.share, piece->shares[0], piece->shares[1]);
    *edge = piece->edge;
    return spot;
}

Access access_of_point(RoadMap *roads, Point point, AccessRules rules)
{
    Network *network = roads->network;
    const Space *space = network->lines.path.space;
    Place place = place_of(space, point);
    int edge;
    Spot spot = spot_for(roads, &place, rules.takes_any_edge, &edge);
    Place reached = spot_place(&network->lines, spot);
    double length = space_distance(space, &place, &reached),
           resolution = space_resolution(space, point, length);
    /* A point on a line is seldom exactly on it in binary. */
    if (length <= resolution)
        length = 0;
    double rate = isnan(rules.cost) ? roads->rates[spot_line(&network->lines, spot)] : rules.cost;
    return (Access){.point = network_point_of_spot(network, edge, spot),
                    .node = NONE,
                    .at = reached.at,
                    .length = length,
                    .cost = length > 0 ? rate * length : 0,
                    .is_too_far = length > rules.longest + resolution};
}

Access access_of_node(const RoadMap *roads, int node)
{
    const Network *network = roads->network;
    const Graph *graph = &network->graph;
    Access access = {.point = {.edge = NONE}, .node = node, .is_named = true};
    if (node < graph->node_count)
        access.point = node_point(graph, node);
    if (!network->has_geometry)
        return access;
    if (node >= graph->node_count) {
        access.at = network->outside_nodes.items[node - graph->node_count];
        return access;
    }
    const EdgeOrigin *origin = &network->origins[access.point.edge];
    bool is_first = graph->edges.items[access.point.edge].ends[0] == node;
    access.at = network->lines.path.places.items[is_first ? origin->first_place : origin->last_place].at;
    return access;
}
