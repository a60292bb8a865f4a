"""`panel serve app.py` shows the dashboard."""

from components.browser.page import create_page

create_page().servable(title="pmdft", location=False)
