"""The API is put together here, since reports stand above the rest of its routes."""

import reports.api
from inventory.web.api import conditions, events, imports, mechanics, register, work
from inventory.web.api.application import Api

api = Api()
for _router in (
    mechanics.router,
    register.router,
    imports.router,
    events.router,
    conditions.router,
    work.flag_router,
    work.order_router,
    reports.api.router,
):
    api.add_router("", _router)
