"""The parts of a hybrid system, as a model's `equations` method states them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import casadi as ca

from .grid import OPEN, Grid
from .smoothing import Expr


@dataclass(eq=False)
class State:
    """A continuous state. The model reads `value`, and assigns `rate` and `guess`.

    Solvers see value / scale, which should be near 1. `scale` may depend on parameters, and `guess`, from
    which the search for the steady start sets out, on parameters and inputs.
    """

    name: str
    description: str
    value: Expr
    scale: Expr
    guess: Expr = 0.0
    rate: Expr = None
    weight: float = 1.0
    """Of its error, in the native integrator's estimate."""
    mass: "State | None" = None
    """That of the fluid whose mass or energy this is. However small, it bounds the native integrator's error here."""
    is_settled_by_circuit: bool = False
    """Whether a circuit's search moves it, though `settling` holds it in a part on its own."""


@dataclass(eq=False)
class Discrete:
    """A value that changes only at events."""

    name: str
    value: Expr
    guess: Expr = 0.0


@dataclass(eq=False)
class Wire:
    """A symbol that stands for `value`, which is assigned later. It lets parts read each other in any order."""

    name: str
    symbol: Expr
    start: float
    value: Expr = None
    estimate: Expr = None
    """What it stands for in the states' guesses."""
    is_fixed: bool = False
    """Whether it must stay the same all through a run."""


Changes = Mapping[State | Discrete, Expr]


@dataclass(frozen=True)
class Event:
    indicator: Expr
    changes: Changes
    only_reports: bool = False
    """Whether it changes nothing but an output. The native integrator then need not end a step on it."""


@dataclass(frozen=True)
class Condition:
    """Holds while `margin` is 0 or more. Each `{}` in `message` takes one of `values`."""

    margin: Expr
    message: str
    values: tuple[Expr, ...]
    fatal: bool


@dataclass
class Equations:
    """Collects a model's states, events and conditions.

    `settling` is 1 while the steady start is sought and 0 afterwards. The start is where all rates vanish with
    `settling` at 1, so a model uses it to hold what a steady state leaves open, such as a closed vessel's pressure.
    """

    settling: Expr = field(default_factory=lambda: ca.SX.sym("settling"))
    searching: Expr = None
    """The same, but for a part whose true transient is followed during the search: it has `settling` 0."""
    grid: Grid = OPEN
    states: list[State] = field(default_factory=list)
    discretes: list[Discrete] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    balances: list[Expr] = field(default_factory=list)
    turnovers: list[Expr] = field(default_factory=list)
    healing: list[bool] = field(default_factory=list)
    start_changes: dict[State | Discrete, Expr] = field(default_factory=dict)
    option: tuple[Expr, Sequence[State]] | None = None
    wires: list[Wire] = field(default_factory=list)
    search_again: Expr = 0
    """If 1 at the steady state, the search is repeated, with guesses that see the discrete values from `at_start`."""

    def __post_init__(self) -> None:
        if self.searching is None:
            self.searching = self.settling

    @property
    def resolution(self) -> float:
        """By which to scale the number of cells."""
        return self.grid.resolution or 1

    @property
    def method(self) -> str:
        return self.grid.method or "zones"

    def state(self, name: str, description: str, *, scale: Expr = 1.0, guess: Expr = 0.0) -> State:
        self.states.append(State(name, description, ca.SX.sym(name), scale, guess))
        return self.states[-1]

    def integral(self, name: str, description: str, rate: Expr, *, scale: Expr = 1.0) -> Expr:
        """The integral of `rate` since the start."""
        total = self.state(name, description, scale=scale)
        total.rate = (1 - self.searching) * rate
        return total.value

    def watch(self, balance: Expr, turnover: Expr = 0, *, heals: bool = False) -> None:
        """Name a quantity, scaled like a state, that the equations keep constant, such as energy less its net inflow.

        The native integrator takes back a step that changes it by more than the tolerance, and allows less as such
        errors pile up. They are forgotten at the rate `turnover`, in 1/s: the flow through over what is held.
        Nothing is corrected. With `heals`, the quantity is 0 when whole, and the equations lead it back there.
        """
        self.balances.append((1 - self.searching) * balance)
        self.turnovers.append(turnover)
        self.healing.append(heals)

    def optional(self, parameter: Expr, states: Sequence[State]) -> None:
        """Name one costly effect, whose `states` stay 0 while `parameter` is 0. The runtimes then skip its work."""
        self.option = parameter, states

    def discrete(self, name: str, *, guess: Expr = 0.0) -> Discrete:
        self.discretes.append(Discrete(name, ca.SX.sym(name), guess))
        return self.discretes[-1]

    def when(self, indicator: Expr, changes: Changes) -> None:
        """Make `changes` when `indicator` is negative. They must leave it positive."""
        self.events.append(Event(indicator, changes))

    def at_start(self, changes: Changes) -> None:
        """Make `changes` once, after the steady state has been found."""
        self.start_changes.update(changes)

    def require(self, margin: Expr, message: str, *values: Expr) -> None:
        """End the run with an error when `margin`, of order 1, is negative. Each `{}` takes one of `values`."""
        self.conditions.append(Condition(margin, message, values, fatal=True))

    def warn(self, margin: Expr, message: str, *values: Expr) -> None:
        """Log a warning the first time that `margin` is negative."""
        self.conditions.append(Condition(margin, message, values, fatal=False))

    @property
    def held(self) -> list[State | Discrete]:
        return [*self.states, *self.discretes]

    def wire(self, name: str, *, start: float) -> Wire:
        self.wires.append(Wire(name, ca.SX.sym(name), start))
        return self.wires[-1]

    def absorb(self, part: "Equations", name: str, reworded: Callable[[str], str]) -> None:
        """Take in a part's equations, under its name. Its optional effect is always computed."""
        for state in part.states:
            state.name, state.description = f"{name}_{state.name}", f"{state.description}, in {name}"
        for wire in part.wires:
            wire.name = f"{name}.{wire.name}"
        for kind in ("states", "discretes", "events", "balances", "turnovers", "healing", "wires"):
            getattr(self, kind).extend(getattr(part, kind))
        self.conditions += [replace(condition, message=reworded(condition.message)) for condition in part.conditions]
        self.start_changes |= part.start_changes
        self.search_again = ca.fmax(self.search_again, part.search_again)
