"""The yield and SPR that a measure gives each draw. Every later step uses these."""
