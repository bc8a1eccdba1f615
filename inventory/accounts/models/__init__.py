from inventory.accounts.models.audit import Audited, AuditEntry
from inventory.accounts.models.user import Role, User

__all__ = ["AuditEntry", "Audited", "Role", "User"]
