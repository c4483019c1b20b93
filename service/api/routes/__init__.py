"""One file for each noun. A route reads its request, calls an action, and shapes the answer."""
