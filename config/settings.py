"""One settings file, read from the environment. docs/reference/settings.md lists the variables."""

from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import platformdirs

from inventory.common import site_url
from inventory.operations import data_folder, generics, pango, queues, sign_on_settings
from inventory.operations import environment as env

generics.allow_subscripts()
pango.look_in_homebrew()

DATA_DIR = env.folder("LINESHAFT_DATA", Path(platformdirs.user_data_dir("lineshaft")))
MEDIA_ROOT = DATA_DIR / "files"  # never served directly
FILE_UPLOAD_TEMP_DIR = DATA_DIR / "tmp"  # the system's may be small, or in memory
QUEUE_FOLDER = DATA_DIR / "queue"
IMPORT_FOLDER = env.folder("LINESHAFT_IMPORT_FOLDER", DATA_DIR / "inbox")
BACKUP_FOLDER = env.folder("LINESHAFT_BACKUP_FOLDER", DATA_DIR / "backups")
BACKUP_HOURS = env.whole_number("LINESHAFT_BACKUP_HOURS", 24)
BACKUP_KEEP = env.whole_number("LINESHAFT_BACKUP_KEEP", 7)
if not BACKUP_KEEP:
    env.refuse("LINESHAFT_BACKUP_KEEP", "it must be at least 1. For no backups, set LINESHAFT_BACKUP_HOURS=0")
MAX_UPLOAD_BYTES = 2 * 1024**3
try:
    for _folder in (DATA_DIR, FILE_UPLOAD_TEMP_DIR, QUEUE_FOLDER):
        _folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    SECRET_KEY = data_folder.secret_key(DATA_DIR)
except OSError as error:
    env.refuse("LINESHAFT_DATA", f"cannot use {error.filename or DATA_DIR} ({error.strerror})")
DEBUG = False

# `inventory.accounts.site` lays the stored address and time zone over these, where the environment sets none.
PUBLIC_URL = env.site_url("LINESHAFT_URL")
SERVED_ADDRESS = data_folder.served_address(DATA_DIR)
SITE_URL = PUBLIC_URL or SERVED_ADDRESS  # for links in mail and labels
MORE_HOSTS = env.host_names("LINESHAFT_ALLOWED_HOSTS")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", site_url.host_of(SITE_URL), *MORE_HOSTS]
if not PUBLIC_URL and urlsplit(SITE_URL).hostname in data_folder.EVERY_INTERFACE:
    ALLOWED_HOSTS = ["*"]  # nothing says by which of its names and addresses this machine is known
    SITE_URL = data_folder.reachable(SITE_URL)
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
SERVES_HTTPS = SERVED_ADDRESS.startswith("https:")  # `serve --https`, with no proxy
TLS_CERT, TLS_KEY = (
    Path(env.text(name)).absolute() if env.text(name) else None  # not resolved: a renewal may move a link
    for name in ("LINESHAFT_TLS_CERT", "LINESHAFT_TLS_KEY")
)
if TLS_KEY and not TLS_CERT:
    env.refuse("LINESHAFT_TLS_KEY", "it needs LINESHAFT_TLS_CERT, the certificate's file")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SERVES_HTTPS or PUBLIC_URL.startswith("https:")
if PUBLIC_URL.startswith("https:") and not SERVES_HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
    SECURE_REDIRECT_EXEMPT = ["^health/?$"]
# Never under our own authority: it would shut a phone out of the page from which it trusts a new one.
if PUBLIC_URL.startswith("https:") and (TLS_CERT or not SERVES_HTTPS):
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

TRUSTED_PROXIES = env.networks("LINESHAFT_TRUSTED_PROXIES")
PROXY_USER_HEADER = env.matching("LINESHAFT_PROXY_USER_HEADER", "[A-Za-z0-9-]+", "X-Remote-User") or None
if PROXY_USER_HEADER and not TRUSTED_PROXIES:
    env.refuse("LINESHAFT_PROXY_USER_HEADER", "it needs LINESHAFT_TRUSTED_PROXIES, the proxy's address")

TIME_ZONE = env.time_zone("LINESHAFT_TIME_ZONE")
TIME_ZONE_IS_FIXED = bool(env.text("LINESHAFT_TIME_ZONE"))
USE_I18N = False
FORMAT_MODULE_PATH = "inventory.ui.formats"

INSTALLED_APPS = [
    "inventory.web",  # first, so that its templates can extend the other apps' under the same names
    "inventory.ui",
    "inventory.accounts",
    "inventory.plant",
    "inventory.logs",
    "inventory.condition",
    "inventory.inspections",
    "inventory.work",
    "inventory.alerts",
    "inventory.imports",
    "inventory.feeds",
    "inventory.demo",
    "reports",
    "inventory.operations",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "django_htmx",
]
# Only its files are wanted, for the API's reference. As an app it would add Pydantic to every command's start.
_NINJA = Path(getattr(find_spec("ninja"), "origin", "")).parent
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "inventory.accounts.site.middleware",
    "inventory.operations.https.views.plain_http",
    "inventory.ui.security.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "inventory.accounts.proxy.sign_on",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "inventory.accounts.audit.attribute_request",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "inventory.work.views.behind.Middleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
FORM_RENDERER = "inventory.ui.form_renderer.FormRenderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_NINJA / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "inventory.web.navigation.page_context",
            ],
            "builtins": ["django.templatetags.static", "inventory.ui.templatetags.figures"],
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [_NINJA / "static"]
WHITENOISE_USE_FINDERS = True  # so that there is no collectstatic step

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
    "inventory.accounts.proxy.ProxyBackend",
    "inventory.accounts.sign_on.sessions.SignOnBackend",
]
SIGN_ON = sign_on_settings.read(
    issuer="LINESHAFT_OIDC_ISSUER",
    client_id="LINESHAFT_OIDC_CLIENT_ID",
    secret="LINESHAFT_OIDC_SECRET",
    claim="LINESHAFT_OIDC_GROUPS_CLAIM",
    scopes="LINESHAFT_OIDC_SCOPES",
    viewer="LINESHAFT_OIDC_VIEWERS",
    technician="LINESHAFT_OIDC_TECHNICIANS",
    engineer="LINESHAFT_OIDC_ENGINEERS",
    administrator="LINESHAFT_OIDC_ADMINISTRATORS",
)
SOCIALACCOUNT_ADAPTER = "inventory.accounts.sign_on.provider.Adapter"
if SIGN_ON:
    INSTALLED_APPS += sign_on_settings.APPS
    MIDDLEWARE += sign_on_settings.MIDDLEWARE
    MIGRATION_MODULES = sign_on_settings.MIGRATION_MODULES
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "accounts:login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "accounts:login"
PASSWORD_RESET_TIMEOUT = 3 * 24 * 3600  # an invitation sent on Friday still works on Monday

# The name and the address together: behind a proxy, the whole plant has one address.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
# Axes stores the form of a failed attempt, but for these fields and `password`.
AXES_SENSITIVE_PARAMETERS = ["username", "ip_address", "old_password", "new_password1", "new_password2"]
AXES_DISABLE_ACCESS_LOG = True
AXES_VERBOSE = False

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES = {"default": env.database("DATABASE_URL", DATA_DIR / "lineshaft.sqlite3")}

EMAIL_BACKEND = "inventory.alerts.transport.folder.EmailBackend"
EMAIL_FILE_PATH = DATA_DIR / "mail"
EMAIL_TIMEOUT = 20
globals().update(_mail_server := env.mail_server("EMAIL_URL"))
_sender = env.sender("LINESHAFT_MAIL_FROM", login=_mail_server.get("EMAIL_HOST_USER", ""))
DEFAULT_FROM_EMAIL = _sender or site_url.default_sender(PUBLIC_URL)
SENDER_IS_FIXED = bool(_sender)

CA_FILE = env.certificates("LINESHAFT_CA_FILE")  # `inventory.common.tls` trusts it beside the system's own
MQTT = env.mqtt_broker("MQTT_URL")

REDIS_URL = env.redis_url("REDIS_URL")
QUEUE_NAME = env.matching("LINESHAFT_QUEUE", "[A-Za-z0-9_-]{1,60}", "north-mill", "lineshaft")
CELERY_APP = "config.celery.app"
CELERY_BROKER_URL = REDIS_URL or "filesystem://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {"max_retries": 0}  # a page never waits for a dead broker
if REDIS_URL:
    CELERY_BROKER_TRANSPORT_OPTIONS |= {
        "global_keyprefix": f"{QUEUE_NAME}:",
        "socket_connect_timeout": 2,
        "socket_timeout": 3,
    }
    if REDIS_URL.startswith("rediss:") and "ssl_cert_reqs" not in REDIS_URL:
        CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": "required"}  # Kombu's default checks no certificate
else:
    CELERY_BROKER_TRANSPORT = "inventory.operations.file_queue:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS |= {"data_folder_in": QUEUE_FOLDER, "data_folder_out": QUEUE_FOLDER}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # workers and beat wait for it as long as it takes
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {lane: {"routing_key": lane} for lane in queues.LANES}
CELERY_TASK_DEFAULT_QUEUE = queues.ASSESS
CELERY_TASK_ROUTES = {tasks: {"queue": lane} for tasks, lane in queues.LANE_OF_TASKS.items()}
CELERY_TASK_IGNORE_RESULT = True
if DATABASES["default"].get("CONN_MAX_AGE"):
    CELERY_DB_REUSE_MAX = 1000  # or each task connects anew, and PostgreSQL reads its catalog again
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = bool(REDIS_URL)
CELERY_WORKER_HIJACK_ROOT_LOGGER = CELERY_WORKER_REDIRECT_STDOUTS = False
CELERY_BEAT_SCHEDULER = "config.celery:Scheduler"
CELERY_TIMEZONE = "UTC"

LOG_LEVEL = env.choice("LINESHAFT_LOG_LEVEL", "warning", "error", "info", "debug").upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": LOG_LEVEL},
        "django.request": {"level": "ERROR" if LOG_LEVEL == "WARNING" else LOG_LEVEL},  # not every 404
        "waitress.queue": {"level": "ERROR"},
        "fontTools": {"level": "ERROR"},
    },
}
