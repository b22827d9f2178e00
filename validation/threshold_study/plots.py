"""The study's two figures."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from phasefmu.files.values import Table

from .study import CASE, OUTPUTS, Row


def plot_summary(rows: Sequence[Row]) -> Figure:
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    accuracy, step, stiffness = figure.subplots(1, 3, sharex=True)
    vanish = [row.vanish for row in rows]
    for colour, name in enumerate(OUTPUTS):
        accuracy.loglog(vanish[:-1], [100 * row.to_smallest[name] for row in rows[:-1]], f"C{colour}o-", label=name)
        accuracy.loglog(vanish, [100 * row.to_resolved[name] for row in rows], f"C{colour}--")
    accuracy.set_title("NRMSE, %: to 1e-5, and to resolved (dashed)", fontsize=10)
    accuracy.legend()
    step.loglog(vanish, [row.explicit_step for row in rows], "ko-")
    step.set_title("Smallest step of RK45, s", fontsize=10)
    stiffness.loglog(vanish, [row.stiffness_ratio for row in rows], "ko-")
    stiffness.set_title("Largest stiffness ratio", fontsize=10)
    for axes in (accuracy, step, stiffness):
        axes.axvspan(1e-3, 5e-3, color="0.9", zorder=0)
        axes.set_xlabel("fraction_vanish")
    return figure


def plot_histories(results: dict[float, Table]) -> Figure:
    figure = Figure(figsize=(8, 8), layout="constrained")
    for axes, name, unit in zip(figure.subplots(3, sharex=True), OUTPUTS, ("Pa", "W", "K"), strict=True):
        for vanish, result in results.items():
            axes.plot(result["time"], result[name], linewidth=1, label=f"{vanish:g}")
        axes.plot(CASE.reference["time"], CASE.reference[name], "k--", label="resolved")
        axes.set_ylabel(f"{name}, {unit}")
    figure.axes[0].legend(title="fraction_vanish", ncols=3, fontsize=8)
    figure.axes[-1].set_xlabel("time, s")
    return figure
