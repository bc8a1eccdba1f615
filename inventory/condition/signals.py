from django.dispatch import Signal

# Sent with `flag` and `change` (opened, raised, lowered or closed), inside the transaction that stores it.
flag_changed = Signal()

# Sent when a run of assessments is over, outside any transaction.
run_finished = Signal()
