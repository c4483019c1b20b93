"""Stiffness of spur teeth in mesh, by plane-strain finite elements and by a network trained on them."""
