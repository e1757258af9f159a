"""set_cover, on a source of sets, against the textbook covering model."""

from case import Case, require
from covering import ALL_METHODS, CoverAll, Sets, draw_covers, lacks_structure
from draws import Table, draw_numbers


class SetCover(Case):
    function = "set_cover"
    methods = ALL_METHODS

    def __init__(self, random):
        covers = draw_covers(random)
        share = random.choice((0, 0, 0.05))
        required = frozenset(i for i in range(len(covers)) if random.random() < share)
        self.sets = Sets(list(map(set, covers)), draw_numbers(random, len(covers)), required)
        self.goal = CoverAll(set().union(*covers))
        self.arguments = {"sets": self.table()}

    def table(self):
        sets = self.sets
        rows = [(i, list(sets.covers[i]), cost, i in sets.required) for i, cost in enumerate(sets.costs)]
        return Table("id bigint, covers bigint[], cost float8, required boolean", rows)

    def reference(self):
        return self.goal.reference(self.sets)

    def objective_of(self, chosen):
        return self.goal.objective(self.sets.covered(chosen), len(chosen), self.sets.cost_of(chosen))

    def replay(self, rows, cursor):
        for row in rows:
            require((row.cost, set(row.covers)) == (self.sets.costs[row.id], self.sets.covers[row.id]),
                    f"set {row.id} has its own cost and elements")
        return self.objective_of([row.id for row in rows])

    def may_refuse(self, code, message, options, reference):
        return lacks_structure(code, options)


CASE = SetCover
