"""A house with floor heating, a hot-water tank and a heat pump, as one FMU: python house.py WEATHER [--days 3]"""

import argparse

import phasefmu
from phasefmu import AirWaterHeatPump, Circuit, Equations, Input, Model, Output, Parameter

CELSIUS = 273.15
TOLERANCE = 1e-3  # enough for energies over days


class Building(Model):
    """A room, a floor and a tank, each of one temperature. A valve leads the water to the tank while that is cold."""

    UA = Parameter(200, "W/K", "Heat loss to the outdoor air", above=0)
    UA_floor = Parameter(600, "W/K", "Conductance from the floor's water to the room", above=0)
    C_room = Parameter(2e7, "J/K", "Heat capacity of the house", above=0)
    C_floor = Parameter(4e6, "J/K", "Heat capacity of the floor and its water", above=0)
    C_tank = Parameter(8.4e5, "J/K", "Heat capacity of the tank", above=0)
    Q_flow_gains = Parameter(600, "W", "Heat from people and appliances", min=0)

    T_air = Input(275.15, "K", "Outdoor temperature")
    Q_flow = Input(0, "W", "Heat from the heat pump")
    Q_flow_tap = Input(300, "W", "Hot water that is drawn, with the tank's losses", min=0)

    T_room, T_tank = Output("K", "Temperature of the room"), Output("K", "Temperature of the tank")
    T_return, T_wanted = Output("K", "Of the water to the heat pump"), Output("K", "Of the water from it")
    mode = Output("1", "1 while heat is needed")

    def equations(self, eq: Equations) -> None:
        load = self.UA * (CELSIUS + 20 - self.T_air) - self.Q_flow_gains
        room = eq.state("T_room", "Of the room", scale=300, guess=CELSIUS + 20)
        floor = eq.state("T_floor", "Of the floor", scale=300, guess=CELSIUS + 20 + load * (load > 0) / self.UA_floor)
        tank = eq.state("T_tank", "Of the tank", scale=300, guess=CELSIUS + 48)
        to_tank = eq.discrete("to_tank")
        eq.when(tank.value - (CELSIUS + 42) + 100 * to_tank.value, {to_tank: 1})
        eq.when(CELSIUS + 50 - tank.value + 100 * (1 - to_tank.value), {to_tank: 0})

        # A house is never in a steady state, so it starts at those guesses.
        runs, from_floor = 1 - eq.settling, self.UA_floor * (floor.value - room.value)
        room.rate = runs * (from_floor + self.Q_flow_gains - self.UA * (room.value - self.T_air)) / self.C_room
        floor.rate = runs * ((1 - to_tank.value) * self.Q_flow - from_floor) / self.C_floor
        tank.rate = runs * (to_tank.value * self.Q_flow - self.Q_flow_tap) / self.C_tank

        heating_curve = CELSIUS + 20 + load * (1 / self.UA_floor + 1 / 1400)  # the pump's flow carries 1400 W/K
        self.T_room, self.T_tank = room.value, tank.value
        self.T_return = to_tank.value * tank.value + (1 - to_tank.value) * floor.value
        self.T_wanted = to_tank.value * (tank.value + 5) + (1 - to_tank.value) * heating_curve
        self.mode = to_tank.value + (load > 0) > 0


class House(Circuit):
    """A house that needs about 5.5 kW at -10 degC, and its air-to-water heat pump."""

    T_air = Input(275.15, "K", "Outdoor temperature")
    humidity = Input(0.85, "1", "Relative humidity of the outdoor air", min=0, max=1)

    unit = AirWaterHeatPump()
    building = Building()

    def connections(self) -> None:
        unit, building = self.unit, self.building
        unit.T_air = building.T_air = self.T_air
        unit.humidity, unit.mode_set = self.humidity, building.mode
        unit.T_water_in, unit.T_water_set = building.T_return, building.T_wanted
        building.Q_flow = -unit.Q_flow_water


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weather", help="an EPW or TMY3 file, or a table with T_air and humidity")
    parser.add_argument("--days", type=float, default=3, help="beyond 365, the weather repeats")
    parser.add_argument("--output", help="a CSV file for the rows")
    args = parser.parse_args()
    span = {"stop": args.days * 86400, "repeat": "365 d" if args.days > 365 else None}
    span |= {"step": "1 min" if args.days <= 31 else "1 h", "tolerance": TOLERANCE}
    result = phasefmu.simulate(House, input=args.weather, output=args.output, plot="house.png", keep=False, **span)
    heat, electricity, starts, defrosts = (
        result[f"unit_{name}"][-1] for name in ("heat", "electricity", "starts", "defrosts")
    )
    print(f"{electricity / 3.6e6:.1f} kWh at a COP of {heat / electricity:.2f}; {starts} starts, {defrosts} defrosts")
