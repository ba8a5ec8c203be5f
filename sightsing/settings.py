"""Django's settings. What a site may change comes from the environment, and is listed in docs/site.md."""

import os
from datetime import timedelta
from pathlib import Path

from sightsing import _environment, _site_settings
from sightsing._backends import *  # noqa: F403
from sightsing._backends import DATA_DIR
from sightsing._mail import smtp_settings

PLAIN_HTTP_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS = [*PLAIN_HTTP_HOSTS, *_site_settings.hosts()]
CLASSROOM_URL = ""  # Set by `serve --classroom`.
RATE_FACTOR = _environment.count("SIGHTSING_RATE_FACTOR", default=1)
RECORDINGS_KEPT = _site_settings.recordings_kept()

# guards/https.py lifts these for PLAIN_HTTP_HOSTS.
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
SECURE_REDIRECT_EXEMPT = ["^healthz$", "^metrics$"]  # Asked from inside, past the proxy.
# Browsers' preload list wants a year, so nobody can put a school's domain on it because of this site.
SECURE_HSTS_SECONDS = 180 * 24 * 60 * 60
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

_FRONTEND = Path(__file__).resolve().parent.parent / "frontend"

INSTALLED_APPS = [
    "sightsing",
    "sightsing.accounts",
    "sightsing.exercises",
    "sightsing.takes",
    "sightsing.practice",
    "sightsing.classes",
    "sightsing.reviews",
    "sightsing.songs",
    "sightsing.dictation",
    "sightsing.inference",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "sightsing.logs.log_requests",
    "sightsing.middleware.protective_headers",
    "sightsing.guards.https.plain_http_at_home",
    "django.middleware.security.SecurityMiddleware",
    "sightsing.guards.https.after_redirect",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "sightsing.guards.rates.LimitRequests",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "sightsing.accounts.zones.users_time_zone",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "sightsing.guards.body_size.refuse_large_body",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "sightsing.urls"
ASGI_APPLICATION = "sightsing.asgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_FRONTEND / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
MEDIA_ROOT = DATA_DIR / "media"
STATIC_URL = "/static/"
STATICFILES_DIRS = [_FRONTEND / "static"]
# Served from the package and revalidated by ETag: an upgrade needs no collectstatic, and no stale module runs.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}"}
    for name in ("UserAttributeSimilarityValidator", "MinimumLengthValidator", "CommonPasswordValidator")
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "exercises"
LOGOUT_REDIRECT_URL = "sign-in"
PASSWORD_RESET_TIMEOUT = 24 * 60 * 60

AUTHENTICATION_BACKENDS = ["sightsing.accounts.lockout.Backend"]
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "sightsing.accounts.lockout.counted_as"
AXES_CLIENT_IP_CALLABLE = "sightsing.accounts.devices.address_of"
AXES_FAILURE_LIMIT = "sightsing.accounts.lockout.tries_allowed"
AXES_LOCKOUT_CALLABLE = "sightsing.accounts.lockout.locked_page"
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True  # No record is kept of where a child signs in from.

globals().update(smtp_settings(os.environ.get("SIGHTSING_SMTP_URL", "")))
DEFAULT_FROM_EMAIL = os.environ.get("SIGHTSING_EMAIL_FROM") or "sightsing@localhost"

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English")]
TIME_ZONE = "UTC"

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "sightsing.accounts.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_PAGINATION_CLASS": "rest_framework.pagination.PageNumberPagination",
    "PAGE_SIZE": 50,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Sightsing",
    "VERSION": "1",
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_NAME_OVERRIDES": {
        "SwitchEnum": "sightsing.classes.models._assignments._SWITCH",
        "TakeScaleEnum": ["points", "examiner"],
    },
}

LOGGING = _site_settings.logging_settings()
