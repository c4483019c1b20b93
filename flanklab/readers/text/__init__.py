"""The one place where text becomes numbers, dates, units, labels and names, for every format."""
