"""One parameter of a study: a number, or a statement of how uncertain it is."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from uncertain_ypr.support.names import either

from .fields import Keys, NotNegative, Number, Pair, Positive, Text, any_case

Family = Literal["uniform", "normal", "lognormal", "pert", "triangular", "gamma", "beta"]

# The sets of keys that define each distribution. Those without min and max may add them to truncate.
_FORMS = {
    "uniform": ["min max"],
    "normal": ["mean sd", "mean cv", "ci95", "mean ci95"],
    "lognormal": [
        "median sdlog",
        "median cv",
        "mean sdlog",
        "mean cv",
        "ci95",
        "median ci95",
        "mean ci95",
        "meanlog sdlog",
    ],
    "pert": ["min mode max"],
    "triangular": ["min mode max"],
    "gamma": ["mean sd", "mean cv", "shape scale", "shape rate", "ci95"],
    "beta": ["mean sd", "mean cv", "alpha beta"],
}
_LIMITS = {"min", "max"}
# The keys that each other form needs, and those that it may have.
_FORMS_WITHOUT_DIST: tuple[tuple[set[str], set[str]], ...] = (
    ({"value"}, set()),
    ({"value", "percent"}, _LIMITS),
    ({"values"}, {"weights", "value"} | _LIMITS),
    ({"estimator"}, {"weights", "sdlog"} | _LIMITS),
)


class Parameter(Keys):
    """An uncertain parameter. A plain number is a fixed one."""

    value: Number | None = None
    """The central value. Without it the centre is the median."""
    percent: Annotated[NotNegative, Field(le=1000)] | None = None
    """Uniform within this many percent of value."""
    dist: Annotated[Family, any_case(Family)] | None = None
    min: Number | None = None
    """The lower limit. It truncates a distribution that has none."""
    max: Number | None = None
    """The upper limit. It truncates a distribution that has none."""
    mode: Number | None = None
    mean: Number | None = None
    median: Positive | None = None
    sd: Positive | None = None
    """Standard deviation on the natural scale."""
    cv: Annotated[Positive, Field(le=5)] | None = None
    """Standard deviation over mean: 0.2 is 20%."""
    sdlog: Annotated[NotNegative, Field(le=5)] | None = None
    """Standard deviation of the natural logarithm."""
    meanlog: Annotated[Number, Field(ge=-50, le=50)] | None = None
    """Mean of the natural logarithm, as in R: the median is exp(meanlog)."""
    ci95: Pair | None = None
    """The 2.5% and 97.5% points."""
    shape: Positive | None = None
    scale: Positive | None = None
    rate: Positive | None = None
    alpha: Positive | None = None
    beta: Positive | None = None
    values: Annotated[list[Number], Field(min_length=1)] | None = None
    """Alternative values."""
    estimator: Annotated[list[Text], Field(min_length=1)] | None = None
    """An empirical estimator, or a list of them."""
    weights: list[NotNegative] | None = None
    """Relative weights of the values or estimators."""

    @model_validator(mode="before")
    @classmethod
    def _from_shorthand(cls, data: Any) -> Any:
        if isinstance(data, list):
            raise ValueError(
                "found a list. Write { values = [...] } for alternatives, or "
                '{ dist = "uniform", min = ..., max = ... } for a range.'
            )
        if not isinstance(data, dict | cls):
            return {"value": data}
        if isinstance(data, dict) and isinstance(data.get("estimator"), str):
            return {**data, "estimator": [data["estimator"]]}
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_form()
        if self.min is not None and self.max is not None and not self.min < self.max:
            raise ValueError(f"min ({self.min:g}) must be below max ({self.max:g}).")
        for key in ("mode", "value"):
            if (x := getattr(self, key)) is not None and not self.low <= x <= self.high:
                raise ValueError(f"{key} ({x:g}) must lie between min and max.")
        if self.ci95 and not self.ci95[0] < self.ci95[1]:
            raise ValueError(f"ci95 must be [low, high], but is {self.ci95}.")
        choices = self.values or self.estimator or []
        if self.weights is not None and (len(self.weights) != len(choices) or not sum(self.weights) > 0):
            raise ValueError(f"found {len(self.weights)} weights for {len(choices)} choices. Give one each, not all 0.")
        if self.percent and self.value == 0:
            raise ValueError("a percentage of 0 is no range. Give a uniform distribution with min and max.")
        if self.dist == "lognormal" and self.sdlog == 0:
            raise ValueError("sdlog is 0. Give a plain number for a fixed parameter.")
        return self

    def _check_form(self) -> None:
        keys = {key for key, value in self if value is not None}
        if self.dist:
            forms = [set(form.split()) for form in _FORMS[self.dist]]
            if not any(form <= keys <= form | _LIMITS | {"dist", "value"} for form in forms):
                options = "; or ".join(either(form.split(), "and") for form in _FORMS[self.dist])
                found = ", ".join(sorted(keys - {"dist"})) or "no other key"
                raise ValueError(f"a {self.dist} distribution takes {options}. Found {found}.")
        elif not any(needed <= keys <= needed | optional for needed, optional in _FORMS_WITHOUT_DIST):
            raise ValueError(
                f"the keys {', '.join(sorted(keys)) or '(none)'} do not make a form. Give value and percent; "
                "or dist and its keys; or values; or estimator."
            )

    @property
    def low(self) -> float:
        return -math.inf if self.min is None else self.min

    @property
    def high(self) -> float:
        return math.inf if self.max is None else self.max

    @property
    def is_fixed(self) -> bool:
        return not (self.percent or self.dist or self.values or self.estimator)

    @property
    def stated_median(self) -> float | None:
        return self.median if self.meanlog is None else math.exp(self.meanlog)

    @property
    def stated_centre(self) -> float | None:
        """A typical value, where one can be read off without working out the distribution."""
        for x in (self.value, self.stated_median, self.mean, self.mode):
            if x is not None:
                return x if self.low <= x <= self.high else None
        return (self.low + self.high) / 2 if self.dist == "uniform" else None

    def stated_values(self) -> list[float]:
        """Every number given that the parameter itself can take, apart from its limits."""
        return [
            x for x in (self.value, self.stated_median, self.mean, self.mode, *(self.values or ())) if x is not None
        ]
