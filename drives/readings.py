"""What can be measured on a drive in the field."""

from drives.spec import Field

_DEGREES_90 = 1.5708

READINGS: dict[str, Field] = {
    field.name: field
    for field in (
        Field("tension", "Span tension", "force", minimum=0, maximum=1e7),
        Field("deflection_force", "Deflection force", "force", maximum=1e6),
        Field("frequency", "Span frequency", "frequency", maximum=5000),
        Field("dip", "Dip", "length", maximum=10),
        Field("elongation", "Elongation", "percent", minimum=-0.01, maximum=0.2),
        Field("sag", "Mid-span movement", "length", minimum=0, maximum=10),
        Field("rope_diameter", "Rope diameter", "length", maximum=0.3),
        Field("broken_wires_lay", "Broken wires in one lay", "count", minimum=0, maximum=2000),
        Field("broken_wires_strand", "Broken wires in one strand", "count", minimum=0, maximum=2000),
        Field("broken_wires_6d", "Broken wires in 6 diameters", "count", minimum=0, maximum=2000),
        Field("broken_wires_30d", "Broken wires in 30 diameters", "count", minimum=0, maximum=2000),
        Field("groove_wear", "Groove wear", "length", minimum=0, maximum=0.05),
        Field("misalignment", "Misalignment", "angle", minimum=0, maximum=_DEGREES_90),
        Field("take_up_left", "Take-up left", "length", minimum=0, maximum=10),
        Field("hour_meter", "Hour meter", "hours", minimum=0, maximum=1e7),
    )
}

# Four ways to measure one thing. `Service.tension_from` turns each into the static tension.
TENSION_READINGS = ("tension", "deflection_force", "frequency", "dip")
