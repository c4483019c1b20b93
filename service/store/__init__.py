"""Tables and queries. No function here commits: the request or the job owns the transaction."""
