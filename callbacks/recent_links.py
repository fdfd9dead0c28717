"""The tokens that this process has just sent. A slider's next move sends its last one back."""

from collections import OrderedDict

from callbacks.workspace import (
    MAX_TOKEN_CHARACTERS,
    FindTerrain,
    Workspace,
    decode_link,
    encode_link,
)

MAX_LINKS = 64
_sent: OrderedDict[str, Workspace] = OrderedDict()


def link_for(workspace: Workspace) -> str:
    """Return `encode_link`'s token, and remember what it holds."""
    token = encode_link(workspace)
    # Terrain is looked up each time, since it may have been stored or deleted meanwhile.
    terrains = (each.site.terrain for each in (workspace.scenario, workspace.pinned) if each)
    names_terrain = any(terrains) or workspace.missing or workspace.missing_in_pinned
    if not names_terrain and len(token) <= MAX_TOKEN_CHARACTERS:
        _sent[token] = workspace
        if len(_sent) > MAX_LINKS:
            _sent.popitem(last=False)
    return token


def open_link(token: str, find: FindTerrain) -> Workspace:
    """Return `decode_link`'s workspace, without validating again what was just sent."""
    return _sent.pop(token, None) or decode_link(token, find)
