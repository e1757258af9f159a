"""The algorithms of the toolbox."""

from . import connections, reading, sites, streets

QUESTIONS = (*sites.QUESTIONS, *streets.QUESTIONS, *connections.QUESTIONS, *reading.QUESTIONS)
