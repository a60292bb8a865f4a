"""Someone's own Panel app, with two dashboards in it."""

import panel as pn

import pmdft

slider = pn.widgets.FloatInput(name="Host's voltage", value=0.2)
one = pmdft.Dashboard(voltage=slider, height=600)
two = pmdft.Dashboard(theme="dark", presentation=True, lesson="ion-size", step=2, width=700)
voltages = pn.pane.Str(pn.rx("voltages: {} and {}").format(one.param.voltage, two.param.voltage))
mine = pmdft.Functional("<i>mine</i>: 1", core=lambda s, d: -((d - s) ** 2) / d)
later = pmdft.Dashboard(voltage=-0.6, plot="potential", functionals=["delta", mine])
tabs = pn.Tabs(("Nothing", "empty"), ("A third", later), dynamic=True)
table = pn.pane.HTML("<h1>Host's heading</h1><table><tr><td>Host's cell</td></tr></table><button>Host's</button>")
pn.Column(table, slider, voltages, one, two, tabs, sizing_mode="stretch_width").servable(title="Host's title")
