"""The measuring station's side: a client of the HTTP API, which needs none of the server's code."""
