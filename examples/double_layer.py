"""Draws double_layer.png: ion profiles and a capacitance curve, by mean field and by the δ functional."""

import matplotlib.pyplot as plt
import numpy as np

from pmdft import Electrolyte, capacitance_curve, decay_modes, solve_capacitor

strongly_coupled = Electrolyte.salt(concentration=2.0, bjerrum_length=4.25)
aqueous = Electrolyte.salt(concentration=1.0, bjerrum_length=0.714, diameters=(0.5, 0.5), temperature=298.15)

figure, (profiles, capacitance) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
for functional, style in (("mf", "--"), ("delta", "-")):
    cell = solve_capacitor(strongly_coupled, functional, surface_charge=0.223)
    print(f"{functional}: {cell.voltage:.3f} V, {decay_modes(strongly_coupled, functional).charge}")
    for density, ion, colour in zip(cell.density, ("cations", "anions"), ("C1", "C0"), strict=True):
        profiles.plot(cell.z, density, style, color=colour, label=f"{ion}, {functional}")

    curve = capacitance_curve(aqueous, functional, np.linspace(-0.5, 0.5, 41))
    capacitance.plot(curve.potential, 100 * curve.capacitance, style, color="black", label=functional)

profiles.set(xlim=(0, 1.5), ylim=(0, 8), xlabel="distance from the plate (nm)", ylabel="density (mol/L)")
capacitance.set(xlabel="electrode potential (V)", ylabel="differential capacitance (µF/cm²)")
profiles.legend()
capacitance.legend()
figure.savefig("double_layer.png", dpi=150)
