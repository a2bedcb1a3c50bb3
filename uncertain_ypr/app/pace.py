"""How much of a run is done, and how long the rest will take, from the speed of what has been done."""

from collections.abc import Iterator

from uncertain_ypr.mix.plan import MixPlan
from uncertain_ypr.pipeline.plan import Plan
from uncertain_ypr.runner.stages import Stage, Step

# Work is counted in draws with all their outputs. These are for each draw on which the advice is chosen.
_ADVICE = {Stage.EACH_DRAWS_BEST: 2, Stage.SAFE_REGION: 4, Stage.OPTIONS: 2, Stage.YEARS: 4, Stage.RISK_MAP: 6}
_SECONDS_A_REPORT = 3
_LEAST_SHARE = 0.02  # that must be done before the speed is known

Key = tuple[str | None, Stage]


def _work_of_stock(plan: Plan, species: str | None) -> Iterator[tuple[Key, float]]:
    sensitivity, n = plan.study.sensitivity, plan.design.n
    yield (species, Stage.DRAWS), n
    yield (species, Stage.SCENARIOS), n * len(plan.scenarios)
    if sensitivity.method != "none" and plan.job.inputs.factors:
        stage = Stage.SOBOL if sensitivity.method == "sobol" else Stage.MORRIS
        yield (species, stage), (sensitivity.n or 0) * (len(plan.job.inputs.factors) + 2)
    if plan.advice:
        draws = plan.advice.species[0].size(fresh=False) * len(plan.advice.species[0].jobs)
        yield from (((species, stage), draws * work) for stage, work in _ADVICE.items())


def _work(plan: Plan | MixPlan) -> dict[Key, float]:
    if isinstance(plan, Plan):
        return dict(_work_of_stock(plan, None))
    work: dict[Key, float] = {}
    for member, own in plan.members:
        work |= _work_of_stock(own, member.name)
    draws = sum(member.size(fresh=False) * len(member.jobs) for member in plan.advice.species)
    return work | {(None, stage): draws * amount for stage, amount in _ADVICE.items()}


class Pace:
    """The clock starts with the draws, as compiling says nothing about the speed of the rest."""

    def __init__(self, plan: Plan | MixPlan) -> None:
        self._work = _work(plan)
        self._done = dict.fromkeys(self._work, 0.0)
        self._writing = _SECONDS_A_REPORT * (1 if isinstance(plan, Plan) else 1 + len(plan.plans))
        self._started: float | None = None
        self.share = 0.0
        self.seconds_left: float | None = None

    def update(self, step: Step, now: float) -> None:
        key = (step.species, step.stage)
        if step.stage == Stage.WRITING:
            self.seconds_left = self._writing
        elif key in self._work:
            self._started = now if self._started is None else self._started
            for earlier in list(self._work)[: list(self._work).index(key)]:
                if not step.is_beside or (earlier[0] == step.species and earlier[1] in _ADVICE):
                    self._done[earlier] = self._work[earlier]
            if step.total > 1:  # a single chunk is most often only the start of its stage
                self._done[key] = max(self._done[key], step.share * self._work[key])
            share, elapsed = sum(self._done.values()) / sum(self._work.values()), now - self._started
            if share >= _LEAST_SHARE:
                self.seconds_left = elapsed * (1 - share) / share + self._writing
                self.share = max(self.share, elapsed / (elapsed + self.seconds_left))
