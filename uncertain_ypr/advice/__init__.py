"""Precautionary advice: one measure for every draw, scored against them all.

One stock is a fishery of one species. Its advice and that of a mix take the same steps:

1. :mod:`.sampled_stock` draws each species twice: once to choose on, and afresh to score on.
2. :mod:`.search` finds the mean yield of every measure, and the highest effort that is safe with each gear.
3. :mod:`.choice` picks the options.
4. :mod:`.assessment` scores them, and follows them through the years.
5. :mod:`.risk_map` scores the whole box, for the map and the sliders.

:mod:`.one_stock` and :mod:`uncertain_ypr.mix.advise` call these, and add what only they have.
"""
