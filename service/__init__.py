"""The service around the library: settings, store, HTTP API and commands. Nothing here is a public Python interface."""
