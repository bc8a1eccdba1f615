"""Three queues, so that neither a long import nor a large plant holds up an alert."""

ALERTS, ASSESS, LONG = LANES = ("alerts", "assess", "long")

# Any other task is short, and goes with the assessments.
LANE_OF_TASKS = {
    "inventory.alerts.*": ALERTS,
    "inventory.imports.*": LONG,
    "inventory.web.*": LONG,
    "reports.*": LONG,
    "config.*": LONG,
}
