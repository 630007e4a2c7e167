"""Run Almanach's pipelines from Python, and read their outputs as Polars frames.

output = almanach.run("pipelines/valuation.yaml", "out/valuation", set={"scenarios.count": 200})
output.figures["valuation"]["best_estimate"]
output.table("valuation_by_cohort")
"""

from ._errors import AlmanachError, ControlError, InputError
from ._output import Output, open
from ._run import run

__all__ = ["AlmanachError", "ControlError", "InputError", "Output", "open", "run"]
