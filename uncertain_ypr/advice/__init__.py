"""Precautionary advice: find the measures that are safe over all draws, and choose among them.

A fishery is one or more species, each caught by one or more gears. A measure gives each gear an effort and a size.
Nothing in this package asks how many species or gears there are. :func:`.sequence.advise` takes the steps in order:

1. :mod:`.plan` says what the fishery is, and which measures to try.
2. :mod:`.sample` draws it twice: once to choose on, and afresh to score on.
3. :mod:`.search` finds each measure's mean yield, and the highest effort that is safe with each size.
4. :mod:`.choose` picks the options, and the one to take now.
5. :mod:`.assess` scores them, follows them through the years and makes the maps.

:mod:`uncertain_ypr.one_stock` and :mod:`uncertain_ypr.mix` make the plan, and put the results into their stored form.
"""
