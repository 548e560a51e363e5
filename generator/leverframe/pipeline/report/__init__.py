"""The frame of the report that a build leaves. Each design fills in its own part."""
