"""Twenty designs of the house through a year each, on Dask: python house_designs.py WEATHER"""

import argparse
from contextlib import ExitStack
from pathlib import Path

from distributed import Client, LocalCluster

import phasefmu

HOUSE = Path(__file__).with_name("house.py")
DESIGNS = [
    {"building_UA": loss, "building_UA_floor": floor}  # W/K: the insulation, and the size of the floor heating
    for loss in (120, 160, 200, 240)
    for floor in (400, 600, 800, 1000, 1200)
]
TOTALS = ["unit_electricity", "unit_heat", "unit_starts", "unit_defrosts"]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weather", help="an EPW or TMY3 file, or a table with T_air and humidity")
    parser.add_argument("--stop", help='such as "7 d" (default: the end of the file)')
    parser.add_argument("--scheduler", help="the address of a Dask cluster (default: one on this machine)")
    parser.add_argument("--threads", type=int, help="of the cluster on this machine (default: one for each processor)")
    args = parser.parse_args()

    with ExitStack() as stack:
        # A native FMU runs beside Python's lock, so threads use all processors.
        local = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        cluster = args.scheduler or stack.enter_context(
            LocalCluster(threads_per_worker=args.threads, n_workers=1, **local)
        )
        executor = stack.enter_context(Client(cluster)).get_executor()
        year = {"input": args.weather, "stop": args.stop, "step": "30 d", "tolerance": 1e-3}
        runs = phasefmu.sweep(HOUSE, DESIGNS, executor=executor, outputs=TOTALS, **year)

    print("Loss, W/K  Floor, W/K  Electricity, kWh   COP  Starts  Defrosts")
    for run in runs:
        design = "{building_UA:9}  {building_UA_floor:10}".format(**run.set)
        if run.error:
            print(design, run.error, sep="  ")
        else:
            electricity, heat, starts, defrosts = (run.result[name][-1] for name in TOTALS)
            print(f"{design}  {electricity / 3.6e6:16.1f}  {heat / electricity:4.2f}  {starts:6}  {defrosts:8}")
