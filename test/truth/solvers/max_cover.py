"""max_cover against the maximal covering model, with a number of sites, a budget or both."""

from covering import QUOTA_METHODS, Quota, Sets, draw_budget, draw_covers
from draws import Table, draw_numbers
from solvers.set_cover import SetCover


class MaxCover(SetCover):
    function = "max_cover"
    methods = QUOTA_METHODS
    maximises = True

    def __init__(self, random):
        covers = draw_covers(random, most=150)
        costs = draw_numbers(random, len(covers))
        affordable = random.sample(range(len(covers)), random.randint(1, min(len(covers) // 2, 15)))
        required = frozenset(affordable[:random.choice((0, 0, 1, 3))])
        self.sets = Sets(list(map(set, covers)), costs, required)
        limits = random.choice(("count", "budget", "budget", "both"))
        most = None if limits == "budget" else len(affordable)
        budget = None
        if limits != "count":
            budget = max(draw_budget(random, [costs[i] for i in affordable]), self.sets.cost_of(required))

        weights, demand = dict.fromkeys(set().union(*covers), 1), None
        if random.random() < 0.8:
            listed = [element for element in range(max(weights) + 3) if random.random() < 0.9]
            weights = dict(zip(listed, draw_numbers(random, len(listed))))
            demand = Table("id bigint, weight float8", weights.items())
        self.goal = Quota(weights, most, budget)
        self.arguments = {"sets": self.table(), "demand": demand, "max_sites": most, "budget": budget}


CASE = MaxCover
