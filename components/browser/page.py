"""The dashboard as a page of its own, which keeps its state in the address."""

import panel as pn

from .assets import TEMPLATES
from .dashboard import Dashboard


def create_page() -> pn.Template:
    if document := pn.state.curdoc:  # the page reconnects by reloading its link, and says so itself
        document.config.update(reconnect_session=False, notify_connection_status=False, notifications=None)
    dashboard = Dashboard(sizing_mode="stretch_both", margin=0)
    return pn.Template(TEMPLATES.get_template("page.html"), items={"dashboard": dashboard})
