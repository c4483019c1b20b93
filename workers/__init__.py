"""Runs jobs by their id: on Celery or inside `serve`, with a sweeper that lets none get lost."""
