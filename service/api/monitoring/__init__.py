"""What supervisors and Prometheus are told."""
