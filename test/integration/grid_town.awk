# Prints a town as OpenStreetMap XML: a grid with one-way streets both with and against their lines, a house in each
# block, and a scrap of road beside one house.
function node(id, x, y) {
    printf "<node id='%d' version='1' lon='%.7f' lat='%.7f'/>\n", id, 9 + x * 0.006, 47 + y * 0.004
}
function way(first, step, count, is_ring, tags,    i) {
    printf "<way id='%d' version='1'>\n", ++ways
    for (i = 0; i < count; i++)
        printf "<nd ref='%d'/>\n", first + i * step
    if (is_ring)
        printf "<nd ref='%d'/>\n", first
    print tags "\n</way>"
}
function tag(key, value) {
    return "<tag k='" key "' v='" value "'/>"
}
function street(i) {
    if (i == 0 || i == side - 1)
        return tag("highway", "primary")
    return tag("highway", "residential") tag("oneway", directions[i % 3 + 1])
}
BEGIN {
    side = 12; blocks = (side - 1) ^ 2; houses = 1000; scrap = 2000
    split("no yes -1", directions)
    print "<?xml version='1.0' encoding='UTF-8'?>\n<osm version='0.6'>"
    for (i = 0; i < side * side; i++)
        node(1 + i, i % side, int(i / side))
    for (i = 0; i < blocks; i++) {
        x = i % (side - 1) + 0.1 + i * 7 % 17 / 23
        y = int(i / (side - 1)) + 0.1 + i * 5 % 19 / 26
        node(houses + 3 * i, x, y); node(houses + 3 * i + 1, x + 0.03, y); node(houses + 3 * i + 2, x, y + 0.03)
    }
    node(scrap, x - 0.02, y); node(scrap + 1, x - 0.02, y + 0.05)
    for (i = 0; i < side; i++) {
        way(1 + i * side, 1, side, 0, street(i))
        way(1 + i, side, side, 0, street(i))
    }
    for (i = 0; i < blocks; i++)
        way(houses + 3 * i, 1, 3, 1, tag("building", "yes"))
    way(scrap, 1, 2, 0, tag("highway", "service"))
    print "</osm>"
}
