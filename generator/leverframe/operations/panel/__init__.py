"""A signaller's panel in the browser, over a running simulation. docs/panel.md describes it."""
