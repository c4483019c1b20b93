"""What a person or a station can do. An action checks the caller's role first, and knows nothing of HTTP."""
