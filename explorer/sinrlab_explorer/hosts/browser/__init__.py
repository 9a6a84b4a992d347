"""The site: static files that run the engine in the visitor's browser, under Pyodide.

`sinrlab site` runs build.py, which uses runtime.py, bundles.py and first_frames.py. In the browser,
static/main.js starts the client and the Web Workers, and those call page.py.
"""
