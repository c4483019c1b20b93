"""Users' text on a terminal. It has a module to itself, so that a command can use it without loading the library."""


def printable(text: str) -> str:
    """Replace unprintable characters by "?", so that a file's name or content cannot steer the terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)
