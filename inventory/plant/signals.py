from django.dispatch import Signal

# Sent with `drive_ids` inside the transaction that changed any fact about those drives.
drives_changed = Signal()
