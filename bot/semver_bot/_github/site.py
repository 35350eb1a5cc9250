"""The addresses of one GitHub. Tokens go to these and nowhere else."""

from urllib.parse import urlsplit

from msgspec import Struct


class Site(Struct, frozen=True):
    url: str
    """With no closing slash."""
    stated_api: str | None = None
    """A workflow is told the API's address. Otherwise it follows from `url`."""

    @property
    def api(self) -> str:
        if self.stated_api:
            return self.stated_api
        scheme, host, *_ = urlsplit(self.url)
        return f"{scheme}://api.{host}" if host == "github.com" or host.endswith(".ghe.com") else f"{self.url}/api/v3"

    def clone_url(self, full_name: str) -> str:
        return f"{self.url}/{full_name}.git"

    def new_app_url(self, organization: str) -> str:
        return f"{self.url}{f'/organizations/{organization}' if organization else ''}/settings/apps/new"
