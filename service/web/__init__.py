"""The dashboard: pages over the API's own routes and queries."""
