"""The buttons that the repository's address turns on."""

import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

from tools.site.upstream import require

# Colab opens only files on GitHub, and installs nothing. So the workflow keeps the downloads,
# which install the library themselves, on this branch.
COLAB_BRANCH = "colab"
_ADDRESS = re.compile(r"https://(github|gitlab)\.com/([\w.-]+/[\w.-]+?)(?:\.git)?/?")
_JUPYTER_BOOKS_DEFAULT = "https://github.com/executablebooks/jupyter-book"


@dataclass(frozen=True)
class Repository:
    host: str
    name: str
    branch: str

    @property
    def url(self) -> str:
        return f"https://{self.host}.com/{self.name}"

    @property
    def archive(self) -> str:
        """What pip can install on a computer without git."""
        if self.host == "github":
            return f"{self.url}/archive/refs/heads/{self.branch}.zip"
        return f"{self.url}/-/archive/{self.branch}/source.zip"

    def file(self, path: str) -> str:
        return f"{self.url}/blob/{self.branch}/{quote(path)}"


def repository_of(config: Config) -> Repository | None:
    options = config.html_theme_options
    address = options.get("repository_url")
    if not address or address == _JUPYTER_BOOKS_DEFAULT:
        return None
    if not (parts := _ADDRESS.fullmatch(address)):
        raise ConfigError(
            f"The repository's url in _config.yml is {address!r}. Write it as "
            "https://github.com/OWNER/NAME or https://gitlab.com/OWNER/NAME, or leave it empty."
        )
    return Repository(parts[1], parts[2], options["repository_branch"])


def connect(app: Sphinx) -> None:
    app.connect("config-inited", _turn_on_buttons)
    app.connect("html-page-context", _send_colab_to_the_downloads, priority=600)


def _turn_on_buttons(app: Sphinx, config: Config) -> None:
    if not (repository := repository_of(config)):
        return
    options = config.html_theme_options
    options.update(repository_url=repository.url, use_repository_button=True)
    options.update(use_edit_page_button=True)
    launch = options["launch_buttons"]
    launch["notebook_interface"] = "jupyterlab"
    launch["binderhub_url"] = launch.get("binderhub_url") or "https://mybinder.org"
    if repository.host == "github":
        launch["colab_url"] = "https://colab.research.google.com"


def _send_colab_to_the_downloads(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    repository = repository_of(app.config)
    is_notebook = context.get("page_source_suffix") == ".ipynb"
    if not (repository and repository.host == "github" and is_notebook):
        return
    source, downloads = f"/blob/{repository.branch}/", f"/blob/{COLAB_BRANCH}/"
    buttons = [b for group in context["header_buttons"] for b in group.get("buttons", [])]
    colab = [b for b in buttons if b["text"] == "Colab" and source in b["url"]]
    require(colab, "the theme's Colab button")
    colab[0]["url"] = colab[0]["url"].replace(source, downloads, 1)
