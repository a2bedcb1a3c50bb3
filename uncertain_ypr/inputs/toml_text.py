"""The parts of TOML text in which any character may stand."""

import re

# Strings in their four kinds of quotes, and comments.
VERBATIM = r'''"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*'''


def without_strings(text: str) -> str:
    """What is left when strings and comments are taken out."""
    return re.sub(VERBATIM, "", text)
