# The examples that `leverframe new` offers: what each is, its files, and a command to try on it.
passing-loop: {about: "A single line with a passing loop", files: [passing-loop.yaml], try: build passing-loop.yaml -o out}
ti21-m: {about: "A simulated track circuit log, and the limits of a TI21-M", files: [ti21-m-log.csv, ti21-m.yaml, passing-loop.yaml], try: diagnose ti21-m-log.csv --station passing-loop.yaml --html diagnosis.html}
aps-eg: {about: "The APS-EG level crossing", files: [aps-eg.yaml], try: build aps-eg.yaml -o out}
airport: {about: "A four-track station, reconstructed from a published study", files: [airport.yaml], try: build airport.yaml -o out}
line-7: {about: "Tehran Metro Line 7 with short routes and with long ones, reconstructed", files: [line-7.yaml, line-7-long.yaml], try: build line-7.yaml -o out}
line-2: {about: "A synthetic metro line of 22 stations, with its table in a spreadsheet", files: [line-2.yaml, line-2.xlsx], try: prove line-2.yaml}
ring: {about: "A single-track ring with two stations and rules against deadlock, reconstructed", files: [ring.yaml, ring-four-trains.yaml], try: traffic ring.yaml --html ring.html}
