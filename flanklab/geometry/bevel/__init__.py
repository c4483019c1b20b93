"""The nominal flanks of face-milled spiral bevel gears, and how a probed point departs from them."""
