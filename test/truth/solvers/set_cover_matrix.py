"""set_cover on an array, whose rows may be empty or have consecutive ones."""

from covering import CoverAll, Sets, draw_covers
from draws import draw_numbers, draw_size, value_text
from solvers.set_cover import SetCover


def draw_intervals(random):
    """Columns in an order that hides the blocks."""
    columns = [set() for _ in range(draw_size(random, most=150))]
    for row in range(draw_size(random, most=150)):
        first = random.randrange(len(columns))
        for column in columns[first:first + random.randint(1, 8)]:
            column.add(row)
    return random.sample(columns, len(columns))


class Cast:
    """A literal that psycopg2 writes with its type, so that it is not taken for a source."""

    def __init__(self, literal, kind):
        self.text = f"{literal}::{kind}"

    def __conform__(self, protocol):
        return self

    def getquoted(self):
        return self.text.encode()


class SetCoverMatrix(SetCover):
    def __init__(self, random):
        self.is_consecutive = random.random() < 0.3
        columns = draw_intervals(random) if self.is_consecutive else draw_covers(random, most=150)
        covers = [{row + 1 for row in column} for column in columns]
        costs = draw_numbers(random, len(covers))
        self.goal = CoverAll(set().union(*covers))
        # Columns are numbered from 1, so set 0 is a placeholder.
        self.sets = Sets([set(), *covers], [0, *costs])
        rows = ["{" + ",".join(str(int(row in column)) for column in covers) + "}"
                for row in range(1, max(self.goal.elements) + 2)]
        self.arguments = {"matrix": Cast(value_text(rows), random.choice(("integer[]", "boolean[]"))),
                          "costs": Cast(value_text(costs), "float8[]")}

    def may_refuse(self, code, message, options, reference):
        if self.is_consecutive and options.get("method") == "consecutive":
            return False
        return super().may_refuse(code, message, options, reference)


CASE = SetCoverMatrix
