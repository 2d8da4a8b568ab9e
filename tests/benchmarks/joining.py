"""How long it takes to plan a join of four files of 2,000 specimens, and to answer a tick in the plan."""

import time

from soilcurve import PermeabilityReading, SieveReading, Specimen, SuctionReading, edited
from soilcurve.editing.join import Decision, Delivery, Plan
from soilcurve.records.project import Project

SPECIMENS = 2000
CONTENTS = {
    "swcc.readings": tuple(SuctionReading(1.0 + row, 0.4) for row in range(100)),
    "permeability.readings": tuple(PermeabilityReading(1.0 + row, 1e-8) for row in range(100)),
    "grading.readings": tuple(SieveReading(1.0 + row, 0.5) for row in range(7)),
    "permeability.ks": 1e-6,
}


def main():
    deliveries = [
        Delivery(path, Project().added(edited(Specimen(f"S{at}"), path, value) for at in range(SPECIMENS)))
        for path, value in CONTENTS.items()
    ]
    start = time.process_time()
    plan = Plan(Project(), deliveries)
    plan.joined()
    planned = time.process_time()
    plan.joined({plan.slots[0]: Decision(is_taken=False)})
    print(f"Planning: {planned - start:.2f} s. A tick: {time.process_time() - planned:.3f} s.")


if __name__ == "__main__":
    main()
