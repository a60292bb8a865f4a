"""The dashboard as a page of its own, which keeps its state in the address."""

import panel as pn

from .assets import TEMPLATES
from .dashboard import Dashboard


def create_page(route: str = "") -> pn.Template:
    """Return a page that holds one dashboard. `route` is the name under which `panel serve` offers it."""
    if document := pn.state.curdoc:  # the page reconnects by reloading its link, and says so itself
        document.config.update(reconnect_session=False, notify_connection_status=False, notifications=None)
    dashboard = Dashboard(sizing_mode="stretch_both", margin=0, css_classes=["page"])
    page = pn.Template(TEMPLATES.get_template("page.html"), items={"dashboard": dashboard})
    # Panel's addresses of its scripts miss if a slash follows the route.
    page.add_variable("one_level_down", bool(route) and (pn.state.app_url or "").endswith(f"/{route}/"))
    return page
