"""Briefs for the designer's tests."""


def brief(kind, power, rpm, driven_rpm, least, most, **more):
    speeds = {"speed": f"{rpm} rpm", "driven_speed": f"{driven_rpm} rpm"}
    return {"kind": kind, "power": power, **speeds, "center_min": least, "center_max": most, **more}


# Shigley's problem 17-30.
HOIST = {
    "kind": "rope", "part": "6x19", "material": "monitor", "sheave_diameter": "30 in", "load": "5000 lbf",
    "length": "90 ft", "acceleration": "4 ft/s^2", "life_goal": 100000, "design_factor": 2,
}  # fmt: skip
PUMP = brief("v", "7.5 kW", 1450, 700, "500 mm", "900 mm", service_factor=1.2)
LOOPS = {
    **{f"v {method}": PUMP | {"method": method} for method in ("shigley", "rma", "gb", "wedge")},
    "v": PUMP,
    "flat": brief("flat", "11 kW", 1450, 600, "1.5 m", "2.5 m"),
    "crossed": brief("flat", "3 kW", 300, 150, "2 m", "3 m", layout="crossed"),
    "round": brief("round", "0.2 kW", 1450, 725, "400 mm", "450 mm"),
    "metal": brief("metal", "1 hp", 1750, 875, "15 in", "16 in", life_goal="2000 h"),
    "timing": brief("timing", "7.5 kW", 2850, 1830, "400 mm", "600 mm", service_factor=1.6),
    "chain": brief("chain", "25 hp", 700, 280, "28 in", "32 in"),
}
