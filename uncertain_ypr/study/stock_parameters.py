"""Whether the template's gears and fits can take the parameters that a table of stocks gives."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from uncertain_ypr.errors import Fault, Notice
from uncertain_ypr.inputs.keys.glossary import AT, own_name, quantity, split_name
from uncertain_ypr.inputs.keys.header_units import Conversion

from . import messages
from .stock_sheets import fits_of
from .study import Study

_ONLY_OF_A_GEAR = ("F", "tc", "delta_C", "share")  # quantities, each under any of its names
_OFTEN_THE_SAME = ("b", "t0", "Linf_cv")  # stocks may well share a value or a prior for these


def is_of_each_gear(name: str, template: Study) -> bool:
    """Whether a name without a gear would give nothing, because each of several gears has its own value."""
    gears = template.several_gears
    if not gears or AT in name:
        return False
    return quantity(name) in _ONLY_OF_A_GEAR or all(own_name(name, gear.name) in template.given for gear in gears)


@dataclass(frozen=True)
class ColumnsAgainstTemplate:
    """``headers`` has the header of each parameter's column in the table at ``path``."""

    template: Study
    path: Path
    headers: Mapping[str, str]
    in_mix: bool

    def _gear_fault(self, name: str, header: str) -> Fault | None:
        if is_of_each_gear(name, self.template):
            gears = [gear.name for gear in self.template.gears]
            return messages.column_names_no_gear(self.path, header, name, gears, self.in_mix)
        plain, gear = split_name(name)
        if gear and quantity(plain) == "F" and self.template.all_lengths:
            return messages.gear_is_fitted_to_lengths(self.path, header, self.in_mix)
        if gear and plain == "share" and not self.template.all_lengths:
            return messages.share_needs_lengths(self.path, header, self.in_mix)
        return None

    def _fit_fault(self, name: str, header: str, conversion: Conversion) -> Fault | None:
        """The template must say whether a column is held in a fit or is its prior, as the two differ much."""
        stated = self.template.parameters
        for key, fit in fits_of(self.template).items():
            if name not in fit.parameters:
                if same := [other for other in fit.parameters if quantity(other) == quantity(name)]:
                    return messages.column_for_a_drawn_parameter(self.path, header, name, same[0], self.in_mix)
            elif name not in stated:
                return messages.column_for_a_fitted_parameter(self.path, header, name, key, self.in_mix)
            elif conversion.length_ratio != 1 and "b" in fit.gives(stated):
                return messages.a_cannot_be_converted(self.path, header, self.template.units.length)
        return None

    def faults(self, conversions: Mapping[str, Conversion]) -> dict[str, Fault]:
        """The fault of each column that cannot be used, by the name of its parameter."""
        return {
            name: fault
            for name, header in self.headers.items()
            if (fault := self._gear_fault(name, header))
            or (fault := self._fit_fault(name, header, conversions.get(name, Conversion())))
        }

    def _stated_for_fits(self) -> Iterator[tuple[str, str, bool]]:
        """Each parameter of a fit that the template states, with the name of that fit and whether it is held."""
        for key, fit in fits_of(self.template).items():
            for name in fit.fitted:
                if name in self.template.parameters:
                    yield name, key, self.template.parameters[name].is_fixed

    def notes(self) -> Iterator[str]:
        """For the account of the table: what each column does in a fit."""
        for name, fit, is_held in self._stated_for_fits():
            if name in self.headers:
                yield messages.note_on_column_for_fit(self.headers[name], name, fit, is_held)

    def notices(self) -> Iterator[Notice]:
        """Warn where one value or prior of the template steers the fit of every stock."""
        for name, fit, is_held in self._stated_for_fits():
            if name not in (*self.headers, *_OFTEN_THE_SAME):
                yield messages.same_value_in_fits(self.path, name, fit, is_held)
