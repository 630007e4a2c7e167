"""Run lifelib's stochastic savings model, in the form that lifelib has tuned for speed, and print its size.

It is a simpler model than ours: unit-linked accounts with a guarantee, in monthly steps, with no assets,
accounts or profit sharing.
"""

from pathlib import Path

import lifelib
import modelx

SCENARIOS = 10_000

projection = modelx.read_model(Path(lifelib.__file__).parent / "libraries/savings/CashValue_ME_EX4").Projection
projection.scen_size = SCENARIOS
projection.result_pv()
print(f"{len(projection.model_point_table)} rows, {SCENARIOS} scenarios, {projection.max_proj_len()} steps")
