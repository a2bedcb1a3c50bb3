"""Every tab's workspace, kept while the app runs, so that a laptop can sleep and a tab can be opened again."""

from pathlib import Path

from . import messages
from .workspace import Workspace

MAX_SHELF_BYTES = 2_000_000_000


class Shelf:
    """A workspace is found by a token that only its tab knows. A ``page`` names one loading of the page."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.workspaces: dict[str, Workspace] = {}  # the one that was left longest ago comes first
        self._holders: dict[str, tuple[str, object]] = {}  # the page and the connection, by token
        self._removed: set[str] = set()

    def claim(self, token: str | None, page: str, connection: object) -> tuple[Workspace, str | None]:
        """The workspace, and what to tell the user if the one that was asked for is gone.

        A page that connects again takes over, even if its old connection still seems open. A tab that was duplicated
        brings a token that another page holds, and gets a copy.
        """
        workspace, loss = self.workspaces.get(token or ""), None
        if token and workspace is None:
            loss = messages.workspace_lost(MAX_SHELF_BYTES if token in self._removed else None)
        if workspace is None or self._holders.get(workspace.token, (page,))[0] != page:
            workspace = Workspace(self.root, workspace)
        self.workspaces[workspace.token], self._holders[workspace.token] = workspace, (page, connection)
        return workspace, loss

    def release(self, workspace: Workspace, connection: object) -> None:
        if self._holders.get(workspace.token, (None, None))[1] is connection:
            del self._holders[workspace.token]
            self.workspaces[workspace.token] = self.workspaces.pop(workspace.token)

    def make_room(self) -> None:
        """Beyond the limit, the tabs that were left longest ago lose their files. No open tab does, and no run."""
        sizes = {token: workspace.size() for token, workspace in self.workspaces.items()}
        total = sum(sizes.values())
        for token, workspace in list(self.workspaces.items()):
            if total > MAX_SHELF_BYTES and sizes[token] and token not in self._holders and not workspace.is_running:
                self.workspaces.pop(token).remove()
                self._removed.add(token)
                total -= sizes[token]

    def close(self) -> None:
        for workspace in self.workspaces.values():
            workspace.remove()
