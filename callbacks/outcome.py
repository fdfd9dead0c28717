"""What actions work on."""

from dataclasses import dataclass, field, replace
from typing import IO, Any

from backhaul_core.errors import ScenarioError
from backhaul_core.scenario import Scenario
from callbacks.storage.job_store import JobStore
from callbacks.workspace import Workspace
from layouts.reply import Notice, TerrainPreview

Action = dict[str, Any]
UNCHANGED = "The scenario on the page is unchanged."


@dataclass
class Outcome:
    """A workspace after some actions, and what to tell or hand the user."""

    workspace: Workspace
    store: JobStore | None
    notice: Notice | None = None
    field_errors: dict[str, str] = field(default_factory=dict)
    replaced: bool = False
    download: str | None = None
    search: bool = False
    plan: bool = False
    fetch: bool = False
    preview: TerrainPreview | None = None
    view: str | None = None

    def notify(self, text: str, kind: str = "info") -> None:
        """Set the notice. One of kind `change` offers Undo, and an `error` stays until closed."""
        self.notice = {"text": " ".join(text.split()), "kind": kind}

    def refuse(self, what: str, error: ScenarioError) -> None:
        """Say why something could not be done."""
        self.notify(f"{what}: {sentence(error)} {UNCHANGED}", "error")

    def set_scenario(self, scenario: Scenario) -> None:
        """Make a scenario the present one, and keep its terrain for the requests that follow."""
        terrain, before = scenario.site.terrain, self.workspace
        if terrain is not None and terrain != before.scenario.site.terrain and self.store:
            self.store.keep_terrain(terrain)
        self.workspace = replace(
            before, scenario=scenario, lost_terrain=before.lost_terrain and terrain is None
        )

    def uploaded(self, name: str) -> IO[bytes]:
        """Return a file that the browser sent ahead of an action, for the caller to close."""
        file = self.store.open_upload(name) if self.store else None
        if file is None:
            raise ScenarioError("it did not reach the server, or has expired there; try again")
        return file


def sentence(error: ScenarioError) -> str:
    """Return an error with its full stop."""
    return str(error) if str(error).endswith("?") else f"{error}."
