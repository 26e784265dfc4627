"""Names that fit their room."""


def shorten(text: str, most: int) -> str:
    """Cut in the middle: long names often differ only at their end."""
    if len(text) <= most:
        return text
    tail = (most - 1) // 3
    return text[: most - 1 - tail] + "…" + text[len(text) - tail :]
