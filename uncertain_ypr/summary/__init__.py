"""What each stage returns, and so what ``summary.json`` and ``grids.json`` hold."""
