"""Face-milled spiral bevel gears: their flanks, measured topographies, and the settings that correct them."""
