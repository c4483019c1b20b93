"""Tables and queries, by noun. No function here commits: the action or the job owns the transaction.

A change to a table needs a migration; tests/migrations fails without one.
"""

from importlib import import_module

# Foreign keys name their tables, so all of them must be declared before any is used.
for _noun in ("access", "parts", "measurements", "jobs", "evaluations", "batches", "simulations"):
    import_module(f"{__name__}.{_noun}.tables")
