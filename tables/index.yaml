# The examples that `leverframe new` offers: what each is, its files, and a command to try on it.
passing-loop: {about: "A single line with a passing loop", files: [passing-loop.yaml], try: build passing-loop.yaml -o out}
ti21-m: {about: "A simulated track circuit log, and the limits of a TI21-M", files: [ti21-m-log.csv, ti21-m.yaml, passing-loop.yaml], try: diagnose ti21-m-log.csv --station passing-loop.yaml --html diagnosis.html}
aps-eg: {about: "The APS-EG level crossing", files: [aps-eg.yaml], try: build aps-eg.yaml -o out}
