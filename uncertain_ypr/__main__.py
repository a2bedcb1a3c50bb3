"""``python -m uncertain_ypr``."""

from .cli import main

main()
