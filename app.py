"""`panel serve app.py` shows `pmdft.Dashboard` as a page of its own."""

from pmdft._components.browser.dashboard import create_page

create_page(route="app").servable(title="pmdft", location=False)
