"""The current scenario, for ordinary Dash callbacks: take `Input("scenario", "data")`."""

from dash.exceptions import PreventUpdate
from flask import current_app

from backhaul_core.scenario import Scenario
from backhaul_core.typing import Json
from callbacks.workspace import scenario_with_terrain


def scenario_from_store(data: Json | None) -> Scenario:
    """Return the scenario with its terrain. Until the page has one, the callback does nothing."""
    if data is None:
        raise PreventUpdate
    return scenario_with_terrain(data, current_app.extensions["jobs"].store.terrain)[0]
