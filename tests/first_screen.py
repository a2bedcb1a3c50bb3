"""What a manager reads first, of one stock or a mix."""

from uncertain_ypr.report.advice_sentences import advice_sentences
from uncertain_ypr.report.main_warnings import main_warnings
from uncertain_ypr.report.mix_view import MixView
from uncertain_ypr.report.option_tables import options_table
from uncertain_ypr.report.stock_view import StockView
from uncertain_ypr.summary.mix import MixSummary
from uncertain_ypr.summary.run import Summary


class Screen:
    def __init__(self, found):
        self.found, self.advice = found, found.summary["advice"]
        if "species" in found.summary:
            view = MixView(MixSummary.model_validate(found.summary))
            warnings = [warning["message"] for warning in found.summary["warnings"]]
        else:
            summary = Summary.model_validate(found.summary)
            view, warnings = StockView(summary, summary.advice), main_warnings(summary)
        self.sentences, grid = dict(advice_sentences(view)), options_table(view)
        self.rows = {
            key: dict(zip(grid.header, row, strict=True)) for key, row in zip(grid.keys, grid.rows, strict=True)
        }
        cells = (f"{cell.text} {cell.note}" for row in grid.rows for cell in row)
        self.text = " ".join([*self.sentences.values(), *warnings, *cells])
