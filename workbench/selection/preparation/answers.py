"""The answer to a question or a refusal that sets some of a study's options."""

import re

from workbench.messages.notices import Answer


def setting(label: str, purpose: str = "", **options: object) -> Answer:
    """An answer that sets these options of the study."""
    keyword = ", ".join(f"{name}={value!r}" for name, value in options.items())
    flags = []
    for name, value in options.items():
        several = [f"{k}={v}" for k, v in value.items()] if isinstance(value, dict) else value
        for one in several if isinstance(several, list | tuple) else [several]:
            flags.append(
                f"--{name} " + (f'"{one}"' if re.search(r"[^\w.=-]", str(one)) else str(one))
            )
    return Answer(label, "options", options, " ".join(flags), keyword, purpose=purpose)
