"""Choices that the fresh draws reject. Every value is illustrative."""

from gear_helpers import GILLNET, TRAWL, gears_study
from helpers import lognormal

from uncertain_ypr.advice.choose import options
from uncertain_ypr.advice.score import scoring
from uncertain_ypr.advice.search.sweep import search
from uncertain_ypr.api import backend_for
from uncertain_ypr.one_stock.advise import sample_stock
from uncertain_ypr.pipeline.plan import make_plan
from uncertain_ypr.runner import Runner


def test_where_the_two_samples_are_far_apart_halving_finds_what_single_steps_do_with_less_work(monkeypatch):
    box, scored, score = {"F": {"min": 0, "max": 1}, "Lc": {"min": 30, "max": 30}}, [], scoring.score
    gears = [TRAWL | {"F": 0.5}, GILLNET | {"F": 0.02, "managed": False}]
    plans = [
        make_plan(gears_study(gears, {"M": lognormal(M, 0.1), "Linf_cv": 0}, advice={}, search=box)).advice
        for M in (0.6, 0.2)
    ]
    monkeypatch.setattr(scoring, "score", lambda *arguments: scored.extend(arguments[-1]) or score(*arguments))

    def confirmed(runner):
        scored.clear()
        chosen_on, fresh = (sample_stock(runner, plan, 32, fresh=bool(i)) for i, plan in enumerate(plans))
        scorer = scoring.Scorer(runner, fresh)
        found = options.confirmed_options(search(runner, chosen_on, with_information=False), scorer)
        assert found and all(scores.is_safe for scores in scorer(list(found.values())))
        return found["by_gear@Trawl"], len(scored)

    with backend_for(1, None) as backend:
        quick, few = confirmed(Runner(backend))
        monkeypatch.setattr(options, "_MOST_SINGLE_STEPS", 10**9)
        slow, many = confirmed(Runner(backend))
    assert quick == slow and few < many
