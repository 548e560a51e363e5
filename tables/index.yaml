# The examples that `leverframe new` offers: what each is, its files, and a command to try on it.
passing-loop: {about: "A single line with a passing loop", files: [passing-loop.yaml], try: build passing-loop.yaml -o out}
