"""One file for each noun. A route looks up, refuses and delegates."""
