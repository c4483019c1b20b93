"""The mesh stiffness tool: a spur pair's stiffness along the path of contact, beside that of ISO 6336-1."""
