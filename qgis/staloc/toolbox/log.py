"""Shows the server's messages and progress in the algorithm's dialog."""

from __future__ import annotations

import math

from qgis.core import QgsProcessingFeedback


def standing(objective: float, bound: float) -> str:
    rounded = round(objective, 2) if abs(objective) >= 100 else float(f"{objective:.5g}")
    text = f"objective {rounded:,.15g}"
    if objective != 0 and math.isfinite(bound):
        text += f", gap {abs(objective - bound) / abs(objective):.2%}"
    return text


class Log:
    # Of the progress bar. The rest is for reading the input and writing the results.
    SEARCH_START, SEARCH_END = 10, 90

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self.feedback = feedback
        self.time_limit: float | None = None  # while the search runs
        self.shown = ""

    def is_cancelled(self) -> bool:
        return bool(self.feedback.isCanceled())

    def progress(self, seconds: float, objective: float | None, bound: float | None) -> None:
        if not self.time_limit:
            return
        done = min(1, seconds / self.time_limit)
        self.feedback.setProgress(self.SEARCH_START + (self.SEARCH_END - self.SEARCH_START) * done)
        # The text also goes to the log, so it is not repeated.
        if objective is not None and bound is not None and standing(objective, bound) != self.shown:
            self.shown = standing(objective, bound)
            self.feedback.setProgressText(f"Best so far: {self.shown}")

    def message(self, text: str, is_warning: bool) -> None:
        if is_warning:
            self.feedback.pushWarning(text)
        else:
            self.feedback.pushInfo(text)
