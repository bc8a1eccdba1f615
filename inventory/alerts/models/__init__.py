from inventory.alerts.models.mail import Attachment, Message, Notice
from inventory.alerts.models.schedule import Preference, Schedule
from inventory.alerts.models.webhook import Delivery, Webhook

__all__ = ["Attachment", "Delivery", "Message", "Notice", "Preference", "Schedule", "Webhook"]
