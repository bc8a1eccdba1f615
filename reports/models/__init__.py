from reports.models.options import Options
from reports.models.printout import Printout
from reports.models.report import Remark, Report, Revision, Signature

__all__ = ["Options", "Printout", "Remark", "Report", "Revision", "Signature"]
