"""set_cover against the textbook covering model."""

import math

from case import Case, Reference, require
from draws import Table, draw_numbers, draw_size
from highs import Model


class SetCover(Case):
    function = "set_cover"
    methods = ("greedy", "local_search", "mip", "consecutive", "blocks", "band")

    def __init__(self, random):
        elements, count = draw_size(random), draw_size(random)
        width = min(random.choice((4, 10, elements)), elements)
        self.covers = []
        for _ in range(count):
            first = random.randrange(elements - width + 1)
            self.covers.append(random.sample(range(first, first + width), random.randint(1, min(width, 8))))
        self.costs = draw_numbers(random, count)
        share = random.choice((0, 0, 0.05))
        self.required = [random.random() < share for _ in range(count)]
        self.arguments = {"sets": Table("id bigint, covers bigint[], cost float8, required boolean",
                                        zip(range(count), self.covers, self.costs, self.required))}

    def cost_of(self, chosen):
        require(len(set(chosen)) == len(chosen), "no set is chosen twice")
        require(all(i in chosen for i, flag in enumerate(self.required) if flag), "required sets are chosen")
        require({element for i in chosen for element in self.covers[i]} == set().union(*self.covers),
                "every element is covered")
        return math.fsum(self.costs[i] for i in chosen)

    def reference(self):
        model = Model()
        sets = [model.column(0 if flag else cost, low=flag) for cost, flag in zip(self.costs, self.required)]
        for element in set().union(*self.covers):
            model.row([(column, 1) for column in sets if element in self.covers[column]], low=1)
        solution = model.solve()
        return Reference(self.cost_of(solution.chosen(sets)), solution.is_proven)

    def replay(self, rows, cursor):
        return self.cost_of([row.id for row in rows])

    def may_refuse(self, code, message, options, reference):
        return code in ("0A000", "54000") and options.get("method") in ("consecutive", "band")


CASE = SetCover
