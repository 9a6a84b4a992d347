"""The baseline for the explorer: Streamlit and Plotly with nothing computed.

A pointer-up goes to Python, which sends back ready-made arrows for Plotly to draw.
"""

import sys
from pathlib import Path

import numpy as np
import streamlit as st

_SCRIPT = """
export default async function ({ data, parentElement, setStateValue }) {
  window.loading ??= new Promise((resolve) => {
    const script = document.createElement("script");
    document.head.append(Object.assign(script, { src: "plotly.js", onload: resolve }));
  });
  await window.loading;
  const plot = parentElement.querySelector(".sl-stage");
  plot.onpointerup = () => setStateValue("revision", Number(plot.dataset.revision) + 1);
  await Plotly.react(plot, data.traces, { height: 440, yaxis: { scaleanchor: "x" } }, { staticPlot: true });
  plot.dataset.revision = data.revision;
}
"""

if st.runtime.exists():
    canvas = st.components.v2.component(
        "bare", html='<div class="sl-stage"></div>', js=_SCRIPT, isolate_styles=False
    )
    count, revision = int(st.query_params.get("n", 16)), st.session_state.get("bare", {}).get("revision") or 0
    x, y = np.random.default_rng(revision).uniform(0, 1000, (2, count)).tolist()
    kind = "scatter" if count < 500 else "scattergl"
    shafts = {
        "x": [v for at in x for v in (at, at + 9, None)],
        "y": [v for at in y for v in (at, at + 9, None)],
    }
    traces = [{"type": kind, "mode": "lines", **shafts}, {"type": kind, "mode": "markers", "x": x, "y": y}]
    canvas(key="bare", data={"traces": traces, "revision": revision}, on_revision_change=lambda: None)
elif __name__ == "__main__":
    import contextlib

    import plotly
    from starlette.responses import FileResponse
    from starlette.routing import Route

    @contextlib.asynccontextmanager
    async def announce(app):
        print("sinrlab is at the baseline", flush=True)
        yield

    script = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"
    route = Route(
        "/plotly.js", lambda request: FileResponse(script, headers={"Content-Encoding": "identity"})
    )
    config = {"server.address": "127.0.0.1", "server.port": int(sys.argv[2]), "server.headless": True}
    st.App(__file__, routes=[route], lifespan=announce).run(
        config=config | {"browser.gatherUsageStats": False}
    )
