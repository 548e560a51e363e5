"""Track circuit diagnosis: from a log of measurements to the parts that have failed.

    chain + log -> looks (each part against its limits) -> judgement (cause or symptom) -> episodes -> reports

`model` makes labelled logs from the electrical parts, and shares no code with the rest.
"""
