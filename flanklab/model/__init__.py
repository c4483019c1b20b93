"""What the layers hand to each other: parts, measurements, results and curves."""
