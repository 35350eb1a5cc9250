"""HTML pages. They run no script and load nothing."""

from aiohttp import web
from jinja2 import Environment, PackageLoader, StrictUndefined

from semver_bot._about import VERSION

_TEMPLATES = Environment(loader=PackageLoader(str(__package__)), autoescape=True, undefined=StrictUndefined)
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def page(template: str, status: int = 200, **values: object) -> web.Response:
    html = _TEMPLATES.get_template(template).render(version=VERSION, **values)
    return web.Response(status=status, text=html, content_type="text/html", headers=_HEADERS)
