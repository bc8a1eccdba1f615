from inventory.accounts.models.audit import AuditBlock, Audited, AuditEntry
from inventory.accounts.models.link import SignOnLink
from inventory.accounts.models.single_row import SingleRow
from inventory.accounts.models.site import Site
from inventory.accounts.models.token import Token
from inventory.accounts.models.user import Role, User

__all__ = ["AuditBlock", "AuditEntry", "Audited", "Role", "SignOnLink", "SingleRow", "Site", "Token", "User"]
