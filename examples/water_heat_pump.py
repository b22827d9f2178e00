"""A water-to-water heat pump from parts. `phasefmu build water_heat_pump.py` exports it as one FMU."""

import phasefmu
from phasefmu import Circuit, Compressor, ExpansionValve, PlateCondenser, PlateEvaporator, Receiver


class WaterHeatPump(Circuit):
    """An R134a heat pump that warms water at 35 degC, from ground water at 12 degC."""

    compressor = Compressor(displacement=8e-5, efficiency=0.68)
    condenser = PlateCondenser(n_plates=24, T_secondary_in=308.15, m_flow_secondary=0.4)
    receiver = Receiver(volume=1.5e-3)
    valve = ExpansionValve(superheat_set=5, A_open=3e-6, opening_off=0.05)
    evaporator = PlateEvaporator(n_plates=24, T_secondary_in=285.15, m_flow_secondary=0.5)

    def connections(self) -> None:
        self.loop(self.compressor, self.condenser, self.receiver, self.valve, self.evaporator)


if __name__ == "__main__":
    speed = {"time": [0, 60, 60, 240, 240, 600], "compressor_speed_set": [48, 48, 0, 0, 30, 30]}
    result = phasefmu.simulate(WaterHeatPump, input=speed, plot="water_heat_pump.png")
    print(f"{result['charge'][0]:.2f} kg, and a COP of {result['cop_heating'][0]:.2f} at full speed")
