"""Place/transition nets, and their PNML. Nothing here knows a railway."""
