"""Brings the layers to the server, runs a question's steps there, and writes the results."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import (QgsFeatureSink, QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback,
                       QgsWkbTypes)

from .. import chart, sql
from ..question import Answers, Output, Plan, Shape, UserError
from ..session import Cancelled, Session
from .crs import common_crs
from .form import Form
from .log import Log, standing
from .outputs import Features

WKB_TYPES = {Shape.POINT: QgsWkbTypes.Point, Shape.LINE: QgsWkbTypes.LineString,
             Shape.TABLE: QgsWkbTypes.NoGeometry}


class Run:
    def __init__(self, algorithm: QgsProcessingAlgorithm, form: Form, parameters: dict[str, Any],
                 context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> None:
        self.algorithm = algorithm
        self.form = form
        self.parameters = parameters
        self.context = context
        self.feedback = feedback
        self.log = Log(feedback)
        self.crs = common_crs(list(form.inputs.values()), context.transformContext())
        self.results: dict[str, Any] = {}
        self.styles: dict[str, str] = {}  # by destination, from the top of the map down

    def complete(self) -> None:
        with closing(self.form.connection.open(self.log)) as session:
            session.begin(self.form.connection.uri.param("session_role"))
            answers = self.answers(session)
            self.show_sql(self.form.question.plan(answers))
            plan = self.form.question.plan(replace(answers, step_schema="pg_temp."))
            self.run_steps(session, plan)
            for output in self.form.outputs:
                if output.shape == Shape.CHART:
                    self.write_chart(session, output, plan)
                else:
                    self.write_layer(session, output, plan)
        self.feedback.setProgress(100)

    def answers(self, session: Session) -> Answers:
        if self.crs.isValid():
            self.feedback.pushInfo(f"Lengths are in metres, and results in {self.crs.authid()}.")
        else:
            self.feedback.pushWarning("No layer has a coordinate system, so lengths are in their own unit.")
        tables = {}
        for name, layer in self.form.inputs.items():
            tables[name] = layer.table(session, self.crs, self.context.transformContext())
            how = "read in place" if layer.stored else f"copied to {tables[name].relation}"
            ids = f'its field "{layer.id_field}"' if layer.id_field else "the features' numbers"
            self.feedback.pushInfo(f'"{layer.title}" is {how}, with {ids} as id.')
        return Answers(tables, self.form.values, [output.name for output in self.form.outputs],
                       is_lon_lat=self.crs.isGeographic(), has_crs=self.crs.isValid())

    def show_sql(self, plan: Plan) -> None:
        advice = "To keep this plan in the database, and renew it with staloc.refresh, run the SQL below."
        if not all(layer.stored for layer in self.form.inputs.values()):
            advice += " The copies last only for this run: first import those layers, and run it on them."
        self.feedback.pushInfo(advice)
        for name, query in plan.steps.items():
            self.feedback.pushCommandInfo(sql.publish(name, query))

    def run_steps(self, session: Session, plan: Plan) -> None:
        self.feedback.setProgress(Log.SEARCH_START)
        for place, (name, query) in enumerate(plan.steps.items()):
            limit = self.form.values.get("TIME_LIMIT")
            self.log.time_limit = limit if place == 0 and isinstance(limit, (int, float)) else None
            session.execute(f"CREATE TABLE pg_temp.{name} AS {query}")
            if place == 0 and self.form.question.has_objective:
                self.report_outcome(session)
        self.feedback.setProgress(Log.SEARCH_END)
        for summary in plan.summaries:
            for row in session.rows(summary.query):
                if None not in row:
                    self.feedback.pushInfo(summary.template.format(*row))

    def report_outcome(self, session: Session) -> None:
        status, objective, bound, stopped = session.rows(
            "SELECT status, objective, bound, details->>'stopped' FROM staloc.last_run()")[0]
        self.results.update(STATUS=status, OBJECTIVE=objective, BOUND=bound)
        verdict = "The plan is proven best" if status == "optimal" else "A better plan may exist"
        advice = " More seconds to search for may narrow the gap." if stopped == "time_limit" else ""
        self.feedback.setProgressText(f"{verdict}: {standing(objective, bound)}.{advice}")

    def write_layer(self, session: Session, output: Output, plan: Plan) -> None:
        features = Features(session, plan.results[output.name], output.shape, self.form.inputs)
        sink, destination = self.algorithm.parameterAsSink(self.parameters, output.name, self.context,
                                                           features.fields, WKB_TYPES[output.shape], self.crs)
        if sink is None:
            if output.optional:
                return
            raise UserError(self.algorithm.invalidSinkError(self.parameters, output.name))
        for feature in features:
            if self.log.is_cancelled():
                raise Cancelled
            if not sink.addFeature(feature, QgsFeatureSink.FastInsert):
                raise UserError(f'Could not write "{output.label}": {sink.lastError()}')
        self.results[output.name] = destination
        if output.shape != Shape.TABLE:
            self.styles[destination] = features.style(plan.unit)

    def write_chart(self, session: Session, output: Output, plan: Plan) -> None:
        rows = session.rows(f"SELECT {', '.join(chart.Point._fields)} "
                            f"FROM pg_temp.{plan.results[output.name].step} ORDER BY new_sites")
        path = self.algorithm.parameterAsFileOutput(self.parameters, output.name, self.context)
        try:
            Path(path).write_text(chart.page([chart.Point(*row) for row in rows]), encoding="utf-8")
        except OSError as error:
            raise UserError(f'Could not write "{output.label}": {error}') from None
        self.results[output.name] = path
